import type { Target } from '../../mocks/protocol.js';
import { time } from '../../options/time-values.js';
import type { Acting, StepContext } from './context.js';
import { waitForTarget } from './finding.js';
import { kind } from './kind.js';
import { scroll } from './moving.js';
import { target, writtenForm } from './target.js';
import { scrollGoal } from './values.js';

/** On a page that only the mouse wheel moves, how many screens are scrolled in search of the end or a target. */
const MOST_TURNS = 10;
const TURN_SECONDS = 0.6;

export const SCROLL_STEPS = {
  scroll: kind({
    help: 'Scrolls smoothly to a target, a distance from the top, a position, "top" or "bottom". "within" names a pane',
    fields: { to: scrollGoal, within: target, duration: time },
    short: 'to',
    seconds: ({ duration = 1 }) => duration,
    conflict: ({ to, within }) =>
      within && typeof to === 'object' && !('x' in to)
        ? 'takes "within" only with a position. For a target, put it inside that'
        : undefined,
    async *perform(context, { to, within, duration }) {
      if (typeof to === 'object' && !('x' in to)) {
        yield* waitForTarget(context, to);
        yield* scroll(context, { target: to }, duration);
        return yield* wheelTo(context, to, duration);
      }
      if (within) yield* waitForTarget(context, within);
      const position = typeof to === 'object' ? { top: to.y, left: to.x } : { top: to };
      if (yield* scroll(context, { ...position, within }, duration)) return;
      if (!within && typeof to !== 'object') return yield* wheelAlone(context, to, duration);
      context.page.warn(
        'step-incomplete',
        `A scroll step moved nothing, because ${within ? writtenForm(within) : 'the page'} does not scroll.`,
      );
    },
  }),
};

/** Turns the mouse wheel towards a target that ordinary scrolling has not brought onto the screen. */
async function* wheelTo(context: StepContext, target: Target, seconds: number | undefined): Acting {
  const { height } = context.page.viewport;
  for (let turns = 0; ; turns++) {
    const { box } = yield* waitForTarget(context, target);
    if (box.y < height && box.y + box.height > 0) return;
    const distance = box.y + Math.min(box.height, height) / 2 - height / 2;
    if (turns === MOST_TURNS || !(yield* turn(context, distance, turns === 0 ? seconds : undefined)))
      return context.page.warn(
        'step-incomplete',
        `Scrolling did not bring ${writtenForm(target)} into view.`,
      );
  }
}

/** Turns the mouse wheel on a page that has no scrolling element, and moves its content by script. */
async function* wheelAlone(context: StepContext, to: number | 'bottom', seconds: number | undefined): Acting {
  const distance =
    to === 'bottom' ? context.page.viewport.height : to - (await context.ask('wheelTurned', 0));
  if (distance === 0) return;
  for (let turns = 1; ; turns++) {
    const before = await context.ask('changeCount');
    if (!(yield* turn(context, distance, seconds)))
      return context.page.warn(
        'step-incomplete',
        'A scroll step moved nothing, because nothing in the page scrolls or listens to the wheel.',
      );
    if (to !== 'bottom' || (await context.ask('changeCount')) === before) return;
    if (turns === MOST_TURNS)
      return context.page.warn(
        'step-incomplete',
        `The page moves by the wheel and showed no end, so scrolling to its bottom stopped after ${MOST_TURNS} screens.`,
      );
  }
}

/** Returns false, having taken no time, if the page does not listen to the wheel. */
async function* turn(context: StepContext, distance: number, seconds = TURN_SECONDS): Acting<boolean> {
  const { page, overlay } = context;
  const at = overlay.hasPointed
    ? overlay.pointer
    : { x: page.viewport.width / 2, y: page.viewport.height / 2 };
  let turned = 0;
  const turnTo = async (pixels: number): Promise<void> => {
    if (pixels !== turned) await context.input([{ type: 'wheel', at, deltaY: pixels - turned }]);
    turned = pixels;
  };
  page.effects.delete('wheel');
  await turnTo(Math.sign(distance));
  if (!page.effects.has('wheel')) return false;
  yield* context.ease(seconds, (share) => turnTo(Math.round(distance * share) || turned));
  await context.ask('wheelTurned', turned);
  return true;
}
