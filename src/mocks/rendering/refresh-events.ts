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
  const early: Array<{ target: EventTarget; copy: Event }> = [];
  const keep = (event: Event): void => {
    if (!clock.betweenRefreshes || !event.isTrusted || !event.target) return;
    event.stopImmediatePropagation();
    const Kind = event.constructor as typeof Event;
    early.push({ target: event.target, copy: new Kind(event.type, event) });
  };
  for (const type of TYPES) tree.listen(type, keep);
  // Chrome sends a dialog's `close` event only in a real frame.
  tree.onChange((records) => {
    if (
      records.some(
        ({ target, attributeName }) => attributeName === 'open' && target instanceof HTMLDialogElement,
      )
    )
      clock.requestPaint();
  });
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
      if (early.length === 0) return;
      await clock.host.inOneTask(
        early.splice(0).map(
          ({ target, copy }) =>
            () =>
              target.dispatchEvent(copy),
        ),
      );
    },
  });
}
