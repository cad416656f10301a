import type { Clock } from '../clock/clock.js';
import type { Tree } from './tree.js';

const HIDDEN = 'visibility: hidden; opacity: 0; transition: none; pointer-events: none'.replace(
  /;|$/g,
  ' !important;',
);

/** The user's style sheets and hidden elements. Adopted sheets change no markup and pass any security policy. */
export class UserStyles {
  private readonly sheets = new Map<string, { sheet: CSSStyleSheet; owner: Document }>();
  private readonly matched = new Set<string>();
  private hidden: string[] = [];

  constructor(
    clock: Clock,
    private readonly tree: Tree,
    private readonly styles: string[],
  ) {
    this.apply();
    // The page may replace the list of adopted sheets, or add a shadow root, at any time.
    clock.add({ layout: () => this.apply() });
  }

  hide(selectors: string[]): void {
    this.hidden = selectors;
  }

  unmatched(): string[] {
    return this.hidden.filter((selector) => !this.matched.has(selector));
  }

  private apply(): void {
    for (const css of this.styles) this.adopt(document, css);
    for (const selector of this.hidden) {
      if (!this.matched.has(selector) && this.tree.all(selector).length > 0) this.matched.add(selector);
      for (const root of this.tree.roots()) this.adopt(root, `${selector} { ${HIDDEN} }`);
    }
  }

  private adopt(root: DocumentOrShadowRoot, css: string): void {
    if (this.sheets.get(css)?.owner !== document) {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(css);
      this.sheets.set(css, { sheet, owner: document });
    }
    const { sheet } = this.sheets.get(css)!;
    if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
  }
}
