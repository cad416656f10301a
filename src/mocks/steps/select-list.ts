import type { Tree } from '../document/tree.js';
import { dispatchChange, onDefault } from './events.js';

const LIST_STYLE =
  'all: initial; display: block; position: fixed; box-sizing: border-box; overflow: auto; padding: 2px 0; background: #fff; border: 1px solid #767676; box-shadow: 0 2px 6px #0004';
const HIDDEN_FROM_PAGE = [
  ...['pointerdown', 'pointerup', 'pointermove', 'pointerover'],
  ...['mousedown', 'mouseup', 'mousemove', 'mouseover', 'touchstart', 'touchend', 'click'],
];

interface Open {
  select: HTMLSelectElement;
  host: HTMLElement;
  rows: Map<HTMLElement, HTMLOptionElement>;
}

/** Draws a `<select>`'s list in the page. The native list is a separate window, which hangs Chrome and is never captured. */
export class SelectList {
  private open: Open | undefined;

  constructor(tree: Tree) {
    for (const type of HIDDEN_FROM_PAGE) tree.listen(type, (event) => this.onPointer(event));
    onDefault<MouseEvent>(tree, 'mousedown', (event, target) => {
      const wasOpen = this.open?.select;
      this.close();
      const select = dropDownAround(target);
      if (!select || event.button !== 0) return;
      event.preventDefault();
      select.focus({ preventScroll: true });
      if (select !== wasOpen) this.show(select);
    });
    onDefault<KeyboardEvent>(tree, 'keydown', (event, target) => {
      const { key, altKey } = event;
      const select = dropDownAround(target);
      const opens =
        [' ', 'Enter', 'F4'].includes(key) ||
        (key.startsWith('Arrow') && (altKey || navigator.platform.startsWith('Mac')));
      if (!select || !(opens || (this.open && key === 'Escape'))) return;
      event.preventDefault();
      if (this.open) this.close();
      else this.show(select);
    });
    tree.listen(
      'change',
      ({ target }) => target === this.open?.select && this.mark(this.open.select.selectedOptions[0]),
    );
    tree.listen('blur', ({ target }) => target === this.open?.select && this.close());
  }

  /** The rows of the list that is open, with their options. */
  get rows(): Array<[HTMLElement, HTMLOptionElement]> {
    return [...(this.open?.rows ?? [])];
  }

  show(select: HTMLSelectElement): void {
    this.close();
    const host = Object.assign(document.createElement('span'), { popover: 'manual' });
    const root = host.attachShadow({ mode: 'closed' });
    const rows = new Map<HTMLElement, HTMLOptionElement>();
    for (const item of select.querySelectorAll<HTMLOptionElement>('option:not([hidden]), optgroup')) {
      const row = root.appendChild(
        Object.assign(document.createElement('div'), { textContent: item.label || '\u00a0' }),
      );
      const isGroup = item.localName === 'optgroup';
      const indent = item.parentElement === select ? 6 : 18;
      row.style.cssText = `padding: 3px 12px 3px ${indent}px; white-space: nowrap; font-weight: ${isGroup ? 'bold' : 'normal'}; opacity: ${item.matches(':disabled') ? 0.5 : 1}`;
      if (!isGroup) rows.set(row, item);
    }
    // Append inside any enclosing dialog, because everything outside a modal one is inert.
    (select.closest('dialog') ?? document.documentElement).append(host);
    this.open = { select, host, rows };
    const { fontFamily, fontSize } = getComputedStyle(select);
    host.style.cssText = LIST_STYLE;
    Object.assign(host.style, { fontFamily, fontSize, color: '#000', pointerEvents: 'auto' });
    host.showPopover();
    place(host, select.getBoundingClientRect());
    this.mark(select.selectedOptions[0]);
    const [current] = this.rows.find(([, option]) => option.selected) ?? [];
    if (current) host.scrollTop = current.offsetTop + current.offsetHeight - host.clientHeight;
  }

  close(): void {
    this.open?.host.remove();
    this.open = undefined;
  }

  private mark(marked: HTMLOptionElement | undefined): void {
    for (const [{ style }, option] of this.rows)
      Object.assign(
        style,
        option === marked ? { background: '#1967d2', color: '#fff' } : { background: '', color: '' },
      );
  }

  private onPointer(event: Event): void {
    const { open } = this;
    if (!open || !event.composedPath().includes(open.host)) return;
    event.stopImmediatePropagation();
    // The select keeps the focus.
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
    if (!option.selected) choose(open.select, option);
  }
}

export function choose(select: HTMLSelectElement, option: HTMLOptionElement): void {
  option.selected = true;
  dispatchChange(select);
}

/** The enclosing `<select>`, unless it is disabled, is a list box, or has a list that the page styles itself. */
export function dropDownAround(element: Element): HTMLSelectElement | undefined {
  const select = element.closest('select');
  const isDropDown = select && !select.multiple && select.size <= 1 && !select.matches(':disabled');
  return isDropDown && getComputedStyle(select).appearance !== 'base-select' ? select : undefined;
}

/** Places the list below the select, or above it if there is more room there. */
function place(host: HTMLElement, { left, top, bottom, width }: DOMRect): void {
  const height = host.offsetHeight;
  const isAbove = bottom + height > innerHeight && top > innerHeight - bottom;
  const room = Math.max(isAbove ? top : innerHeight - bottom, Math.min(60, innerHeight));
  const shown = Math.min(height, room);
  Object.assign(host.style, {
    minWidth: `${width}px`,
    maxHeight: `${room}px`,
    top: `${Math.max(0, Math.min(isAbove ? top - shown : bottom, innerHeight - shown))}px`,
    left: `${Math.max(0, Math.min(left, innerWidth - Math.max(width, host.offsetWidth)))}px`,
  });
}
