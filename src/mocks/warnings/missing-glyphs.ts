import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';
import { rulesOf } from '../document/rules.js';
import type { Tree } from '../document/tree.js';

/** Characters that may need a special font. Spaces, controls, joiners and variation selectors draw nothing. */
const UNUSUAL = /[^\0-\u017f\p{Z}\p{Cc}\p{Cf}\p{Default_Ignorable_Code_Point}\ufffc]/gu;
/** Code points that no font has. There are two because Firefox's fallback box is wider for six hex digits. */
const NO_CHARACTER = { basic: '\u0378', other: '\u{10fffd}' };
const SIZE = '100px';
const RealOffscreenCanvas = OffscreenCanvas;

/** Tells the recorder of text in view that no font can draw. */
export function reportMissingGlyphs(clock: Clock, tree: Tree): void {
  const fonts = new Fonts();
  /** Elements with characters that no installed font has. One of the page's web fonts still may. */
  const suspects = new Map<Element, Set<string>>();
  const unread = new Set<Node>([document]);
  let sheetCount = 0;
  const report = (missingGlyph: string): void => clock.note({ missingGlyph });

  const suspect = (element: Element | null, text: string): void => {
    const lacking = element ? fonts.lacking(text, 'sans-serif') : [];
    if (lacking.length > 0) suspects.set(element!, new Set([...(suspects.get(element!) ?? []), ...lacking]));
  };
  const read = (node: Node): void => {
    if (node instanceof Text)
      return suspect(node.parentElement ?? (node.parentNode as ShadowRoot | null)?.host ?? null, node.data);
    if (node instanceof HTMLInputElement || node instanceof HTMLTextAreaElement)
      suspect(node, node.type === 'password' ? '' : node.value || node.placeholder);
    if (node instanceof HTMLScriptElement || node instanceof HTMLStyleElement) return;
    for (let child = node.firstChild; child; child = child.nextSibling) read(child);
    const root = node instanceof Element && tree.shadowRootOf(node);
    if (root) read(root);
  };
  tree.onText((node) => unread.add(node));
  tree.listen('input', ({ target }) => unread.add(target as Node));

  /** The text of `::before` and `::after` is in no node. */
  const readRules = (rules: Iterable<CSSRule>): void => {
    for (const rule of rules) {
      if (
        rule instanceof CSSStyleRule &&
        /\P{Co}/u.test(fonts.lacking(rule.style.content, 'sans-serif').join(''))
      )
        for (const element of hostsOf(rule, tree)) suspect(element, rule.style.content);
      if (rule instanceof CSSGroupingRule) readRules(rule.cssRules);
    }
  };

  clock.add({
    layout(shown) {
      if (!shown || document.fonts.status !== 'loaded') return;
      for (const node of unread) if (node.isConnected) read(node);
      unread.clear();
      if (sheetCount !== document.styleSheets.length)
        [...document.styleSheets].map(rulesOf).forEach(readRules);
      sheetCount = document.styleSheets.length;
      for (const [element, characters] of suspects) {
        if (element.isConnected && !isShown(element)) continue;
        suspects.delete(element);
        if (element.isConnected) missingIn(element, characters, fonts, tree).slice(0, 20).forEach(report);
      }
    },
  });

  const drawn = new Set<string>();
  for (const name of ['fillText', 'strokeText']) {
    patchMethod(globalNamed('CanvasRenderingContext2D.prototype'), name, (owner, original, ...args) => {
      const { canvas, font } = owner as unknown as CanvasRenderingContext2D;
      // Skip a canvas outside the document, which is how pages test for emoji support.
      const lacking =
        typeof args[0] === 'string' && canvas.isConnected ? fonts.lacking(args[0], 'sans-serif') : [];
      for (const character of fonts.lacking(lacking.join(''), font.replace(/^.*?[\d.]+px\S*\s/, '')))
        if (!drawn.has(character)) report((drawn.add(character), character));
      return original(...args);
    });
  }
}

/** Detects a missing glyph by comparing its metrics with those of the fallback box. */
class Fonts {
  private context: OffscreenCanvasRenderingContext2D | undefined;
  private readonly known = new Map<string, boolean>();

  lacking(text: string, family: string): string[] {
    return [...new Set(text.match(UNUSUAL))].filter((character) => {
      // The key includes the number of web fonts, because the page may load another at any time.
      const key = `${character} ${family} ${family === 'sans-serif' || document.fonts.size}`;
      if (!this.known.has(key)) this.known.set(key, this.isBox(character, family));
      return this.known.get(key);
    });
  }

  private isBox(character: string, family: string): boolean {
    const context = (this.context ??= new RealOffscreenCanvas(1, 1).getContext('2d')!);
    context.font = `${SIZE} ${family}`;
    const measuresOf = (text: string): string => {
      const box = context.measureText(text);
      return String([
        box.width,
        box.actualBoundingBoxLeft,
        box.actualBoundingBoxRight,
        box.actualBoundingBoxAscent,
        box.actualBoundingBoxDescent,
      ]);
    };
    return (
      measuresOf(character) === measuresOf(character.length > 1 ? NO_CHARACTER.other : NO_CHARACTER.basic)
    );
  }
}

/** Those of `characters` that the element still shows, and that its fonts lack too. */
function missingIn(element: Element, characters: Set<string>, fonts: Fonts, tree: Tree): string[] {
  const { value = '', placeholder = '' } = element as Partial<HTMLInputElement>;
  const own = `${element.textContent}${tree.shadowRootOf(element)?.textContent ?? ''}${value || placeholder}`;
  return [undefined, '::before', '::after'].flatMap((part) => {
    const { content, fontFamily } = getComputedStyle(element, part);
    return fonts.lacking(
      [...characters].filter((each) => (part ? content : own).includes(each)).join(''),
      fontFamily,
    );
  });
}

function isShown(element: Element): boolean {
  const { top, left, bottom, right, width, height } = element.getBoundingClientRect();
  // Text for screen readers is kept in a box of one pixel.
  const isInView =
    bottom > 0 && right > 0 && top < innerHeight && left < innerWidth && width > 1 && height > 1;
  return isInView && element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
}

function hostsOf({ selectorText }: CSSStyleRule, tree: Tree): Element[] {
  try {
    return tree.all(selectorText.replace(/::(before|after)/g, ''));
  } catch {
    // The selector is not valid by itself, as in a nested rule.
    return [];
  }
}
