import type { Clock } from '../clock/clock.js';
import { patchMethod, type Methods } from '../patch.js';

type Update = (() => unknown) | undefined;

let updating = 0;

export function isAwaitingUpdate(): boolean {
  return updating > 0;
}

/** Holds the clock for the real frames in which a view transition takes its two snapshots. Its animations need no mock. */
export function mockViewTransitions(clock: Clock): void {
  for (const { prototype } of [Document, Element]) {
    patchMethod(prototype as unknown as Methods, 'startViewTransition', (_owner, original, given) => {
      const options = (typeof given === 'function' ? { update: given } : given) as
        { update?: Update } | undefined;
      let called = (): void => {};
      // The update callback may itself wait for page time, so the clock is held only before and after it.
      const update = (): unknown => (called(), options?.update?.());
      const transition = original(
        typeof given === 'object' ? { ...given, update } : update,
      ) as ViewTransition;
      clock.hold(new Promise<void>((resolve) => (called = resolve)));
      updating++;
      transition.updateCallbackDone.then(
        () => (updating--, clock.hold(transition.ready.then(() => clock.adopt()))),
        () => updating--,
      );
      return transition;
    });
  }
}
