import { CallbackList } from '../clock/callback-list.js';
import type { Clock } from '../clock/clock.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { FirstPicture } from '../libraries/first-picture.js';

/** Mocks `requestAnimationFrame`. Only documents have a `firstPicture`. */
export function mockFrameCallbacks(clock: Clock, firstPicture: FirstPicture | undefined): void {
  const frames = new CallbackList<FrameRequestCallback>(clock);
  // Older pages try Chrome's prefixed names first.
  for (const name of ['requestAnimationFrame', 'webkitRequestAnimationFrame'])
    patchMethod(globalNamed(''), name, (_self, _original, callback) =>
      frames.add(callback as FrameRequestCallback),
    );
  for (const name of ['cancelAnimationFrame', 'webkitCancelAnimationFrame'])
    patchMethod(globalNamed(''), name, (_self, _original, id) => frames.cancel(id as number));
  clock.add({
    isPending: () => !frames.isEmpty,
    animate: () => firstPicture?.run(frames) ?? frames.runAll((callback) => callback(clock.reading)),
  });
}
