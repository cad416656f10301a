import { rulesOf } from '../document/rules.js';
import type { Tree } from '../document/tree.js';

const EMBEDDED_URL =
  /url\(\s*(?:"((?:data|blob):(?:\\.|[^"\\])*)"|'((?:data|blob):[^']*)'|((?:data|blob):[^)\s]*))/gi;

/** Returns a function that lists the new `data:` and `blob:` URLs in inline styles. The proxy reads linked sheets. */
export function embeddedUrlFinder(tree: Tree): () => string[] {
  const ruleCounts = new WeakMap<CSSStyleSheet, number>();
  const restyled = new Set<Element>();
  const styled = tree.cachedQuery('[style*="url("]');
  let lastStyled: Element[] = [];
  tree.onChange((records) => {
    for (const { attributeName, target } of records)
      if (attributeName === 'style') restyled.add(target as Element);
  });

  return () => {
    if (styled() !== lastStyled) for (const element of (lastStyled = styled())) restyled.add(element);
    const texts = [...restyled].map((element) => element.getAttribute('style') ?? '');
    restyled.clear();
    for (const sheet of tree.roots().flatMap((root) => [...root.styleSheets, ...root.adoptedStyleSheets])) {
      if (sheet.href?.startsWith('http') || ruleCounts.get(sheet) === rulesOf(sheet).length) continue;
      ruleCounts.set(sheet, rulesOf(sheet).length);
      for (const rule of rulesOf(sheet))
        if (!seenRules.has(rule)) texts.push((seenRules.add(rule), rule.cssText));
    }
    return texts.flatMap((text) =>
      [...text.matchAll(EMBEDDED_URL)].map((match) => unescapeCss(match[1] ?? match[2] ?? match[3]!)),
    );
  };
}

const seenRules = new WeakSet<CSSRule>();

export function unescapeCss(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6}) ?|(.))/gis, (_, hex: string | undefined, character: string) =>
    hex ? String.fromCodePoint(parseInt(hex, 16)) : character,
  );
}
