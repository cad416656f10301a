import type { ScrollGoal, Target } from '../../mocks/protocol.js';
import type { Point } from '../../system/boxes.js';
import { RecordingError } from '../../system/errors.js';
import type { Acting, StepContext } from './context.js';
import { jumpsToTarget, waitForTarget, type Visible } from './finding.js';
import type { Place } from './values.js';

/** What the pointer is moved for, if that changes how `zoom: auto` frames it. */
export type Purpose = 'typing' | 'dragging';

export const GLIDE_SECONDS = 0.5;
/** How often a scroll goes on because the page has grown. */
const MOST_SCROLL_ROUNDS = 5;

/** Waits for a target, and scrolls it into view. */
export async function* bringIntoView(context: StepContext, target: Target, toClick = false): Acting<Visible> {
  if (!jumpsToTarget(context) && !(yield* waitForTarget(context, target)).inView)
    yield* scroll(context, { target });
  return yield* waitForTarget(context, target, toClick);
}

/** Scrolls to the goal, and further if the page grows meanwhile. Returns false if nothing in the page scrolls. */
export async function* scroll(context: StepContext, goal: ScrollGoal, seconds?: number): Acting<boolean> {
  let distance = await context.ask('planScroll', goal);
  if (distance !== 0) context.overlay.dropTarget();
  for (let round = 1; distance !== undefined; round++) {
    const natural = distance === 0 ? 0 : Math.min(2, 0.4 + distance / 1500);
    const length = (round === 1 ? seconds : undefined) ?? natural;
    yield* context.ease(length, (share) => context.ask('scrollShare', share));
    if (distance === 0) return true;
    // Lazy images load only once the page is drawn.
    if (context.framesIn(length) === 0) await context.redraw();
    if (!(await context.ask('hasGrown'))) return true;
    distance = await context.ask('planScroll', goal);
    const hasArrived = distance === undefined || distance <= 1;
    if (!hasArrived && round < MOST_SCROLL_ROUNDS) continue;
    if (!hasArrived)
      context.page.warn(
        'step-incomplete',
        'The page kept growing as it was scrolled, so the scroll stopped short of its goal.',
      );
    await context.ask('endScroll');
    return true;
  }
  return false;
}

/** Refuses a point outside the viewport. */
export function inViewport(context: StepContext, point: Point): Point {
  const { width, height } = context.page.viewport;
  if (point.x >= width || point.y >= height || point.x < 0 || point.y < 0)
    throw new RecordingError(`The point ${point.x}, ${point.y} is outside the ${width}x${height} viewport.`);
  return point;
}

/** Glides the real pointer to a place. A target that moves is followed. */
export async function* pointAt(
  context: StepContext,
  place: Place,
  seconds: number | undefined,
  toClick: boolean,
  purpose?: Purpose,
): Acting<Point> {
  const { overlay, page } = context;
  const target = 'x' in place ? undefined : yield* bringIntoView(context, place, toClick);
  let goal = inViewport(context, target?.point ?? (place as Point));
  const pan = overlay.panTo(goal);
  const from = overlay.pointer;
  const length = seconds ?? (from.x === goal.x && from.y === goal.y ? 0 : GLIDE_SECONDS);
  overlay.hasPointed ||= context.timing.isRecorded;
  overlay.target = target?.box;
  if (target && purpose === 'typing')
    context.autoZoom?.followTyping(target, { x: target.box.x, y: goal.y }, length);
  else context.autoZoom?.followPointer(purpose === 'dragging' ? undefined : target, length);
  const follow = async (share: number): Promise<void> => {
    const found = 'x' in place ? undefined : await context.ask('find', place);
    if (found?.state === 'visible' && !found.obstacle) [goal, overlay.target] = [found.point, found.box];
    overlay.goal = share < 1 ? goal : undefined;
    overlay.pointer = { x: from.x + (goal.x - from.x) * share, y: from.y + (goal.y - from.y) * share };
    const to = { x: Math.round(overlay.pointer.x), y: Math.round(overlay.pointer.y) };
    pan?.(share);
    if (overlay.isPressed) await context.ask('dragTo', to);
    // A finger does not hover.
    if (!page.hasTouch) await context.input([{ type: 'move', to }]);
  };
  yield* context.ease(length, follow);
  if (toClick && !('x' in place)) {
    // Something may have covered the target during the glide.
    const { point } = yield* waitForTarget(context, place, true);
    if (point.x !== overlay.pointer.x || point.y !== overlay.pointer.y) await follow(1);
  }
  return overlay.pointer;
}
