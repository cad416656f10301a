import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const CJK = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Bopomofo'];

/** The same text for all characters of a script, so that the user is told once. */
export function missingGlyphWarning(character: string): string {
  const lead = 'shows as boxes, because no font on this machine has it';
  if (/\p{Private_Use}/u.test(character))
    return `An icon ${lead}. Check that the page's icon font loads, or install the font that it expects.`;
  const [script, debianPackage] = needsOf(character);
  return `${script} text ${lead}. Install a font for it, such as Debian's and Ubuntu's ${debianPackage}.`;
}

function needsOf(character: string): [script: string, debianPackage: string] {
  if (/\p{Emoji}/u.test(character)) return ['Emoji', 'fonts-noto-color-emoji'];
  const script = scriptOf(character);
  const isCjk = CJK.includes(script ?? '') || /[\u3000-\u303f\uff00-\uffef]/.test(character);
  if (isCjk) return ['Chinese, Japanese or Korean', 'fonts-noto-cjk'];
  return [script?.replaceAll('_', ' ') ?? 'Symbol', 'fonts-noto-core'];
}

function scriptOf(character: string): string | undefined {
  const aliases = require('unicode-property-value-aliases-ecmascript') as Map<string, Map<string, string>>;
  return [...aliases.get('Script')!.values()].find((script) => {
    try {
      return (
        !/^(Common|Inherited|Unknown)$/.test(script) &&
        new RegExp(`\\p{Script=${script}}`, 'u').test(character)
      );
    } catch {
      // It is newer than this Node.
      return false;
    }
  });
}
