import type { Clock } from '../clock/clock.js';
import type { Tree } from '../page/tree.js';

const TYPES = [
  ...['animationstart', 'animationiteration', 'animationend', 'animationcancel'],
  ...['transitionrun', 'transitionstart', 'transitionend', 'transitioncancel'],
  ...['scroll', 'scrollend', 'close'],
];

/** A real frame can fall between two timers. The events that it brings are kept for the tick's refresh. */
export function mockRefreshEvents(clock: Clock, tree: Tree): void {
  const early: Array<{ target: EventTarget; copy: Event }> = [];
  const keep = (event: Event): void => {
    if (!clock.betweenRefreshes || !event.isTrusted || !event.target) return;
    event.stopImmediatePropagation();
    const Kind = event.constructor as typeof Event;
    early.push({ target: event.target, copy: new Kind(event.type, event) });
  };
  for (const type of TYPES) tree.listen(type, keep);
  // Chrome tells of a dialog's closing in a real frame.
  tree.onChange((records) => {
    if (
      records.some(
        ({ target, attributeName }) => attributeName === 'open' && target instanceof HTMLDialogElement,
      )
    )
      clock.requestPaint();
  });
  clock.add({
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
