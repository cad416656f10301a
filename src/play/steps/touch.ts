import { time } from '../../options/time-values.js';
import type { Point } from '../../system/boxes.js';
import { RecordingError } from '../../system/errors.js';
import { PRESS_SECONDS, type Acting, type StepContext } from './context.js';
import { waitForTarget } from './finding.js';
import { kind } from './kind.js';
import { GLIDE_SECONDS, inViewport, pointAt, type Purpose } from './moving.js';
import { place, type Place } from './values.js';

const SWIPE_SECONDS = 0.4;
/** Chrome takes a finger that has moved less than this for a long press, which it measures in real time. */
const FIRST_MOVE_PIXELS = 16;

/** The finger goes down and up in one frame, because browsers tell a tap from a long press by real time. */
export async function* tap(
  context: StepContext,
  where: Place,
  seconds?: number,
  count = 1,
  purpose?: Purpose,
): Acting {
  const at = yield* pointAt(context, where, seconds, true, purpose);
  context.showButton(true);
  yield* context.endFrames(context.framesIn(PRESS_SECONDS));
  for (let taps = 0; taps < count; taps++)
    await context.input([
      { type: 'touchStart', at },
      { type: 'touchEnd', at },
    ]);
  context.showButton(false);
  yield* context.endFrames();
}

export async function* swipe(context: StepContext, from: Place, to: Place, seconds = SWIPE_SECONDS): Acting {
  const { page, overlay } = context;
  const start = yield* pointAt(context, from, undefined, true, 'dragging');
  const end = 'x' in to ? inViewport(context, to) : (yield* waitForTarget(context, to)).point;
  const first = Math.min(1, FIRST_MOVE_PIXELS / Math.hypot(end.x - start.x, end.y - start.y));
  const along = (share: number): Point => ({
    x: Math.round(start.x + (end.x - start.x) * share),
    y: Math.round(start.y + (end.y - start.y) * share),
  });
  page.effects.delete('touch');
  overlay.isPressed = true;
  await context.input([
    { type: 'touchStart', at: start },
    { type: 'touchMove', at: along(first) },
  ]);
  yield* context.ease(seconds, (share) =>
    context.input([{ type: 'touchMove', at: (overlay.pointer = along(first + (1 - first) * share)) }]),
  );
  await context.input([{ type: 'touchEnd', at: end }]);
  overlay.isPressed = false;
  if (!page.effects.has('touch'))
    page.warn(
      'step-incomplete',
      'A swipe moved nothing, because nothing there scrolls that way or listens to a finger.',
    );
  yield* context.endFrames();
}

export function withTouch(context: StepContext): StepContext {
  if (!context.page.hasTouch) throw new RecordingError('It needs touch: true, or a device.');
  return context;
}

export const TOUCH_STEPS = {
  swipe: kind({
    help: 'Moves a finger from one place to another',
    fields: { from: place, to: place, duration: time },
    required: ['from', 'to'],
    points: true,
    seconds: ({ duration = SWIPE_SECONDS }) => GLIDE_SECONDS + duration,
    perform: (context, { from, to, duration }) => swipe(withTouch(context), from, to, duration),
  }),
};
