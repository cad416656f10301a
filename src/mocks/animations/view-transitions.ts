import type { Clock } from '../clock/clock.js';
import { patchMethod, type Methods } from '../patch.js';

type Update = (() => unknown) | undefined;

let updating = 0;

export function isAwaitingUpdate(): boolean {
  return updating > 0;
}

/** A view transition takes its two pictures in real frames, which take no page time. Its animations are ordinary ones. */
export function mockViewTransitions(clock: Clock): void {
  for (const { prototype } of [Document, Element]) {
    patchMethod(prototype as unknown as Methods, 'startViewTransition', (_owner, original, given) => {
      const options = (typeof given === 'function' ? { update: given } : given) as
        { update?: Update } | undefined;
      let called = (): void => {};
      // The update itself may wait for page time, so only the frames before and after it are held.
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
