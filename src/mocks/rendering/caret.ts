import type { Clock } from '../clock/clock.js';
import { Override } from '../animations/overrides.js';
import type { Tree } from '../document/tree.js';
import { focusedElement } from '../steps/focus.js';

const BLINK_MS = 500;

/** Blinks the text caret in page time. It shows at once after each edit or move, as a real one does. */
export function mockCaret(clock: Clock, tree: Tree): void {
  let field: { element: Element; override: Override; state: string; since: number } | undefined;
  clock.add({
    layout() {
      const element = focusedField(tree);
      if (element !== field?.element) {
        field?.override.remove();
        field = element && { element, override: new Override(element), state: '', since: clock.now };
      }
      if (!field) return;
      const state = caretState(field.element);
      if (state !== field.state) Object.assign(field, { state, since: clock.now });
      const isOff = Math.floor((clock.now - field.since + 1e-3) / BLINK_MS) % 2 === 1;
      // Firefox's native blinking is turned off by a preference.
      field.override.set({ caretAnimation: 'manual', ...(isOff && { caretColor: 'transparent' }) });
    },
  });
}

export function focusedField(tree: Tree): HTMLElement | undefined {
  const element = focusedElement(tree);
  const takesText =
    element instanceof HTMLElement && (element.isContentEditable || element.matches('input, textarea'));
  return takesText ? element : undefined;
}

function caretState(element: Element): string {
  const { selectionStart, selectionEnd, value } = element as HTMLInputElement;
  return String([
    selectionStart,
    selectionEnd,
    (value ?? element.textContent).length,
    getSelection()?.focusOffset,
  ]);
}
