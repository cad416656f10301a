import { ancestorsOf } from '../../mocks/document/ancestors.js';
import type { Point } from '../../mocks/protocol.js';
import { fieldOf } from '../../mocks/steps/names.js';
import { realmOf } from './scripted-keys.js';

const HOVERED = 'data-pagereel-hovered';
const FOCUSABLE = 'a[href], button, input, select, textarea, summary, [tabindex], [contenteditable]';

/** An element, and a point of its own document. */
export interface Spot extends Point {
  element: Element;
}

/** A mouse made of scripted events, because a page cannot send real input. */
export class ScriptedPointer {
  private chain: Element[] = [];
  private readonly rules = new Map<CSSStyleRule, string>();

  moveTo(spot: Spot, buttons = 0): void {
    this.cross([spot.element, ...ancestorsOf(spot.element)], spot);
    this.followHover(spot.element);
    send(spot, 'move', { buttons });
  }

  click(spot: Spot, count: number, init: MouseEventInit = {}): void {
    this.moveTo(spot);
    for (let detail = 1; detail <= count; detail++) {
      if (send(spot, 'down', { ...init, detail, buttons: 1 })) focusAt(spot, detail);
      send(spot, 'up', { ...init, detail });
      fire(spot, 'PointerEvent', ['click', 'auxclick', 'contextmenu'][init.button ?? 0]!, {
        ...init,
        detail,
      });
      if (detail === 2) fire(spot, 'MouseEvent', 'dblclick', { detail });
    }
    const field = fieldOf(spot.element);
    if (field !== spot.element) (field as HTMLElement).focus();
  }

  /** `path` gives the spots on the way, each when it is due. */
  async drag(start: Spot, path: AsyncIterable<Spot>): Promise<void> {
    this.moveTo(start);
    const mayDrag = send(start, 'down', { buttons: 1 });
    const source = mayDrag ? start.element.closest('[draggable=true]') : null;
    const init = { dataTransfer: new DataTransfer() };
    if (source) fire({ ...start, element: source }, 'DragEvent', 'dragstart', init);
    let [end, isAccepted] = [start, false];
    for await (const spot of path) {
      if (!source) this.moveTo(spot, 1);
      else if (spot.element !== end.element) fire(spot, 'DragEvent', 'dragenter', init);
      if (source) isAccepted = !fire(spot, 'DragEvent', 'dragover', init);
      end = spot;
    }
    if (!source) return void send(end, 'up', {});
    if (isAccepted) fire(end, 'DragEvent', 'drop', init);
    fire({ ...end, element: source }, 'DragEvent', 'dragend', init);
  }

  /** Leaves the page, and puts its styles back. */
  leave(): void {
    this.cross([], { x: 0, y: 0 });
    for (const [rule, selector] of this.rules) rule.selectorText = selector;
  }

  private cross(chain: Element[], at: Point): void {
    // Chrome's tab can crash on an event that names an element of an earlier document.
    const old = this.chain.filter(realmOf);
    this.chain = chain;
    if (old[0] === chain[0]) return;
    if (old[0]?.isConnected) send({ ...at, element: old[0] }, 'out', { relatedTarget: chain[0] });
    for (const element of old.filter((each) => !chain.includes(each))) {
      element.removeAttribute(HOVERED);
      if (element.isConnected) send({ ...at, element }, 'leave', { bubbles: false });
    }
    if (chain[0]) send({ ...at, element: chain[0] }, 'over', { relatedTarget: old[0] });
    for (const element of chain.filter((each) => !old.includes(each)).reverse()) {
      element.setAttribute(HOVERED, '');
      send({ ...at, element }, 'enter', { bubbles: false });
    }
  }

  /** No script can make `:hover` match, so the page's rules are made to follow an attribute as well. */
  private followHover(element: Element): void {
    const rewrite = (owner: { cssRules?: CSSRuleList }): void => {
      for (const rule of (owner.cssRules ?? []) as CSSStyleRule[]) {
        if (rule.selectorText?.includes(':hover') && !this.rules.has(rule)) {
          this.rules.set(rule, rule.selectorText);
          rule.selectorText = rule.selectorText.replace(/(?<!\\):hover\b/g, `[${HOVERED}]`);
        }
        rewrite(rule);
      }
    };
    const root = element.getRootNode() as Document | ShadowRoot;
    for (const sheet of [...root.styleSheets, ...root.adoptedStyleSheets]) {
      try {
        rewrite(sheet);
      } catch {
        // The rules of another site's sheet cannot be read.
      }
    }
  }
}

/** Does what a browser does when the button goes down for the `count`th time. */
function focusAt({ element, x, y }: Spot, count: number): void {
  const page = element.ownerDocument;
  const focusable = element.closest<HTMLElement>(FOCUSABLE);
  if (focusable) focusable.focus({ preventScroll: true });
  else (page.activeElement as HTMLElement | null)?.blur();
  const caret = page.caretPositionFromPoint?.(x, y);
  const field = element as HTMLInputElement;
  if (element.matches('input:read-write, textarea')) {
    if (count === 3) return field.select();
    if (!caret || field.selectionStart === null) return;
    const words = new Intl.Segmenter(undefined, { granularity: 'word' }).segment(field.value);
    const word = count === 2 ? words.containing(Math.min(caret.offset, field.value.length - 1)) : undefined;
    const start = word?.index ?? caret.offset;
    return field.setSelectionRange(start, start + (word?.segment.length ?? 0));
  }
  if (!caret || !(element as HTMLElement).isContentEditable) return;
  const selection = page.getSelection()!;
  selection.collapse(caret.offsetNode, caret.offset);
  if (count === 1) return;
  selection.modify('move', 'backward', count === 2 ? 'word' : 'lineboundary');
  selection.modify('extend', 'forward', count === 2 ? 'word' : 'lineboundary');
}

/** Sends a pointer event and its mouse event. Returns false if the page cancels either. */
function send(spot: Spot, type: string, init: MouseEventInit): boolean {
  const pointer = { pointerId: 1, pointerType: 'mouse', isPrimary: true, ...init };
  return (
    fire(spot, 'PointerEvent', `pointer${type}`, pointer) && fire(spot, 'MouseEvent', `mouse${type}`, init)
  );
}

export function fire(
  { element, x, y }: Spot,
  kind: 'PointerEvent' | 'MouseEvent' | 'DragEvent',
  type: string,
  init: DragEventInit,
): boolean {
  const view = realmOf(element);
  if (!view) return false;
  const common = { bubbles: true, cancelable: true, composed: true, view, clientX: x, clientY: y };
  return element.dispatchEvent(new view[kind](type, { ...common, ...init }));
}
