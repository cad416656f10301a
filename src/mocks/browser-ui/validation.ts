import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, patchMethod } from '../patch.js';
import { onDefault } from '../steps/events.js';
import { originalOf, placeBy, showPopOver } from './pop-over.js';

const STYLE =
  'max-width: min(320px, 100vw); padding: 8px 12px; color: #000; background: #fff; border: 1px solid #767676; border-left: 4px solid #f59e0b; border-radius: 4px; box-shadow: 0 2px 6px #0004; font: 13px/1.3 sans-serif; white-space: pre-line; pointer-events: none';
const GAP = 6;
const CHECKERS = ['Form', 'Input', 'Select', 'TextArea', 'Button', 'FieldSet', 'Output', 'Object'];

/** Focuses the first invalid field of a form that is sent, and shows its message until the field changes or is left. */
export function drawValidation(clock: Clock, tree: Tree): void {
  let shown: { field: HTMLElement; host: HTMLElement; text: string } | undefined;
  let [quietChecks, isReported] = [0, false];
  const messages = new WeakMap<Element, ElementInternals>();
  const messageOf = (field: Element): string =>
    (messages.get(field) ?? (field as HTMLInputElement)).validationMessage ?? '';
  const close = (): void => void (shown?.host.remove(), (shown = undefined));

  // These send the same event as a report does, but show nothing.
  for (const name of [...CHECKERS.map((kind) => `HTML${kind}Element`), 'ElementInternals'])
    patchMethod(globalNamed(`${name}.prototype`), 'checkValidity', (_owner, original) => {
      quietChecks++;
      try {
        return original();
      } finally {
        quietChecks--;
      }
    });
  patchMethod(HTMLElement.prototype, 'attachInternals', (element, original) => {
    const internals = original();
    if (Reflect.get(element.constructor, 'formAssociated')) messages.set(element, internals);
    return internals;
  });

  onDefault(tree, 'invalid', (event, target) => {
    const field = target as HTMLElement;
    if (quietChecks > 0) return;
    event.preventDefault();
    if (isReported || !field.checkVisibility({ visibilityProperty: true })) return;
    isReported = true;
    clock.hold(clock.host.nextTask().then(() => (isReported = false)));
    close();
    field.focus();
    const [{ host, root }, text] = [showPopOver(field, STYLE), messageOf(field)];
    originalOf.set(host, field);
    root.append(
      [text, (field as HTMLInputElement).validity?.patternMismatch && field.title].filter(Boolean).join('\n'),
    );
    shown = { field, host, text };
  });
  tree.listen('blur', ({ target }) => target === shown?.field && close());
  clock.add({
    layout() {
      if (!shown) return;
      const { field, host, text } = shown;
      if (!field.isConnected || messageOf(field) !== text) close();
      else placeBy(host, field.getBoundingClientRect(), GAP);
    },
  });
}
