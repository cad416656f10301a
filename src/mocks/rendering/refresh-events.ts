import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { patchMethod, type Methods } from '../patch.js';

const TYPES = [
  ...['animationstart', 'animationiteration', 'animationend', 'animationcancel'],
  ...['transitionrun', 'transitionstart', 'transitionend', 'transitioncancel'],
  ...['scroll', 'scrollend', 'close', 'select'],
];
const isInFrame = window !== top;

/** A real frame can fall between two timers. This holds its events back until the tick's refresh. */
export function mockRefreshEvents(clock: Clock, tree: Tree): void {
  const dispatchers: Array<() => void> = [];
  const keep = (event: Event): void => {
    const { target } = event;
    if (!clock.betweenRefreshes || !event.isTrusted || !target) return;
    event.stopImmediatePropagation();
    const copy = new (event.constructor as typeof Event)(event.type, event);
    dispatchers.push(() => target.dispatchEvent(copy));
  };
  for (const type of TYPES) tree.listen(type, keep);
  // Chrome sends a dialog's `close` event only in a real frame.
  const togglesDialog = ({ target, attributeName }: MutationRecord): boolean =>
    attributeName === 'open' && target instanceof HTMLDialogElement;
  tree.onChange((records) => records.some(togglesDialog) && clock.requestPaint());
  // Chrome also needs a real frame for the `select` event of a scripted selection.
  for (const { prototype } of [HTMLInputElement, HTMLTextAreaElement]) {
    for (const name of ['select', 'setSelectionRange', 'setRangeText'])
      patchMethod(
        prototype as unknown as Methods,
        name,
        (_field, original, ...args) => (clock.requestPaint(), original(...args)),
      );
  }
  let size: string | undefined;
  clock.add({
    layout() {
      // An iframe's `resize` and media query events need a real frame too.
      if (!isInFrame) return;
      const now = `${visualViewport?.width} ${visualViewport?.height}`;
      if (now !== (size ?? now)) clock.requestPaint();
      size = now;
    },
    async events() {
      if (dispatchers.length > 0) await clock.host.inOneTask(dispatchers.splice(0));
    },
  });
}
