import type { Clock } from '../clock/clock.js';
import type { Tree } from './tree.js';

const HIDDEN = 'visibility: hidden; opacity: 0; transition: none; pointer-events: none'.replace(
  /;|$/g,
  ' !important;',
);

/** What may make itself visible inside a hidden element, or is drawn outside its box. */
const PARTS = [' *', '::before', '::after', '::backdrop', ' ::before', ' ::after', ' ::backdrop'];
const HIDING_ALL = hiding(['*', '::before', '::after', '::backdrop']);

/** An important rule in a layer wins over the page's own important rules. */
function hiding(selectors: string[]): string {
  return `@layer { ${selectors.map((selector) => `${selector} { ${HIDDEN} }`).join(' ')} }`;
}

/** Only an important style attribute wins over a layer. */
function dropOwnVisibility(element: Element): void {
  const { style } = element as HTMLElement;
  for (const name of ['visibility', 'opacity'])
    if (style?.getPropertyPriority(name)) style.setProperty(name, style.getPropertyValue(name));
}

const MODALS = 'dialog:modal, [aria-modal=true], [role=dialog], [role=alertdialog]';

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
      const matches = this.tree.all(selector);
      if (matches.length > 0) this.matched.add(selector);
      const css = hiding([selector, ...PARTS.map((part) => `:is(${selector})${part}`)]);
      for (const root of this.tree.roots()) this.adopt(root, css);
      for (const element of matches) {
        this.unblock(element);
        for (const each of [element, ...element.querySelectorAll('[style*="important" i]')])
          dropOwnVisibility(each);
      }
    }
    // No selector reaches into a shadow root, whose content may make itself visible again.
    for (const root of this.hidden.length > 0 ? this.tree.roots() : []) {
      if (root instanceof Document) continue;
      const sheet = this.sheets.get(HIDING_ALL)?.sheet;
      if (this.isHidden(root.host)) this.adopt(root, HIDING_ALL);
      else if (root.adoptedStyleSheets.includes(sheet!))
        root.adoptedStyleSheets = root.adoptedStyleSheets.filter((each) => each !== sheet);
    }
  }

  private isHidden(element: Element): boolean {
    const root = element.getRootNode();
    return (
      this.hidden.some((selector) => element.closest(selector)) ||
      (root instanceof ShadowRoot && this.isHidden(root.host))
    );
  }

  /** Makes a hidden modal non-modal, since it would still block input to the rest of the page. */
  private unblock(hidden: Element): void {
    const inside = [
      hidden,
      ...hidden.querySelectorAll(MODALS),
      ...(this.tree.shadowRootOf(hidden)?.querySelectorAll(MODALS) ?? []),
    ];
    const modals = inside.filter((each) => each.matches(MODALS) && each.checkVisibility());
    if (modals.length === 0) return;
    for (const dialog of modals.filter((each): each is HTMLDialogElement => each.matches('dialog:modal'))) {
      // Only closing a dialog ends its modality. Hide the `close` event, and leave the dialog open.
      dialog.addEventListener('close', (event) => event.stopImmediatePropagation(), {
        once: true,
        capture: true,
      });
      dialog.close();
      dialog.open = true;
    }
    // Scripts make a modal by setting `inert` or `pointer-events` on the rest of the page.
    for (const other of document.querySelectorAll<HTMLElement>('body > [inert], body > * > [inert]'))
      other.inert = false;
    this.adopt(document, 'html, body { pointer-events: auto !important }');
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
