import type { Tree } from '../document/tree.js';
import { originalOf, placeBy, showPopOver } from './pop-over.js';

const LIST_STYLE =
  'overflow: auto; padding: 2px 0; color: #000; background: #fff; border: 1px solid #767676; box-shadow: 0 2px 6px #0004; pointer-events: auto';
const HIDDEN_FROM_PAGE = [
  ...['pointerdown', 'pointerup', 'pointermove', 'pointerover'],
  ...['mousedown', 'mouseup', 'mousemove', 'mouseover', 'touchstart', 'touchend', 'click'],
];

export interface Row {
  /** An `<optgroup>` is a heading. */
  item: HTMLOptionElement | HTMLOptGroupElement;
  text: string;
}

interface Open {
  field: HTMLElement;
  host: HTMLElement;
  rows: Map<HTMLElement, HTMLOptionElement>;
  choose(option: HTMLOptionElement): void;
}

/** The list that drops down from a `<select>` or from a field with suggestions. One is open at a time. */
export class OptionList {
  /** The option that is highlighted. */
  marked: HTMLOptionElement | undefined;
  private open: Open | undefined;

  constructor(tree: Tree) {
    for (const type of HIDDEN_FROM_PAGE) tree.listen(type, (event) => this.onPointer(event));
    tree.listen('blur', ({ target }) => target === this.field && this.close());
  }

  /** Whose list is open. */
  get field(): HTMLElement | undefined {
    return this.open?.field;
  }

  /** The rows of the list that is open, with their options. */
  get rows(): Array<[HTMLElement, HTMLOptionElement]> {
    return [...(this.open?.rows ?? [])];
  }

  show(field: HTMLElement, items: Row[], choose: Open['choose']): void {
    this.close();
    const { host, root } = showPopOver(field, LIST_STYLE);
    const rows = new Map<HTMLElement, HTMLOptionElement>();
    for (const { item, text } of items) {
      const row = root.appendChild(
        Object.assign(document.createElement('div'), { textContent: text || '\u00a0' }),
      );
      // A suggestion is no child of its field.
      originalOf.set(row, field.contains(item) ? item : field);
      const isGroup = item.localName === 'optgroup';
      const indent = item.parentElement?.localName === 'optgroup' ? 18 : 6;
      row.style.cssText = `padding: 3px 12px 3px ${indent}px; white-space: nowrap; font-weight: ${isGroup ? 'bold' : 'normal'}; opacity: ${item.matches(':disabled') ? 0.5 : 1}`;
      if (!isGroup) rows.set(row, item as HTMLOptionElement);
    }
    this.open = { field, host, rows, choose };
    const [{ fontFamily, fontSize }, box] = [getComputedStyle(field), field.getBoundingClientRect()];
    Object.assign(host.style, { fontFamily, fontSize, minWidth: `${box.width}px` });
    placeBy(host, box);
  }

  close(): void {
    this.open?.host.remove();
    this.open = this.marked = undefined;
  }

  mark(marked: HTMLOptionElement | undefined): void {
    this.marked = marked;
    for (const [{ style }, option] of this.rows)
      Object.assign(
        style,
        option === marked ? { background: '#1967d2', color: '#fff' } : { background: '', color: '' },
      );
  }

  /** Marks an option, and scrolls so that it is the last in view. */
  reveal(option: HTMLOptionElement | undefined): void {
    this.mark(option);
    const [row] = this.rows.find(([, each]) => each === option) ?? [];
    const host = this.open?.host;
    if (row && host) host.scrollTop = row.offsetTop + row.offsetHeight - host.clientHeight;
  }

  private onPointer(event: Event): void {
    const { open } = this;
    if (!open || !event.composedPath().includes(open.host)) return;
    event.stopImmediatePropagation();
    // The field keeps the focus.
    if (event.type === 'mousedown') event.preventDefault();
    const { clientY } = event as MouseEvent;
    const [, option] =
      this.rows.find(
        ([row]) => clientY < row.getBoundingClientRect().bottom && clientY >= row.getBoundingClientRect().top,
      ) ?? [];
    if (!option || option.matches(':disabled')) return;
    this.mark(option);
    if (event.type !== 'click') return;
    this.close();
    open.choose(option);
  }
}
