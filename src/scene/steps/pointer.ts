import { time } from '../../options/time-values.js';
import { choice, many } from '../../options/value.js';
import { RecordingError } from '../../system/errors.js';
import { GLIDE_SECONDS, PRESS_SECONDS, type Purpose, type StepContext } from './context.js';
import { kind, type StepKind } from './kind.js';
import { swipe, tap } from './touch.js';
import { modifier, place, target, words, type Place } from './values.js';

const DRAG_SECONDS = 0.8;

interface ClickOptions {
  duration?: number;
  button?: 'left' | 'middle' | 'right';
  modifiers?: string[];
}

export async function click(
  context: StepContext,
  where: Place,
  { duration, button, modifiers = [] }: ClickOptions = {},
  purpose?: Purpose,
): Promise<void> {
  if (context.page.hasTouch) {
    if ((button ?? 'left') !== 'left' || modifiers.length > 0)
      throw new RecordingError('A finger has no button and no modifiers. Set touch: false.');
    return tap(context, where, duration, 1, purpose);
  }
  const hold = async (type: 'keyDown' | 'keyUp'): Promise<unknown> =>
    modifiers.length > 0 && context.input(modifiers.map((key) => ({ type, key })));
  await context.pointAt(where, duration, true, purpose);
  if (modifiers.length > 0 && !context.hasSecret) context.overlay.keys?.press(modifiers);
  await hold('keyDown');
  await context.mouse('down', button);
  await context.endFrames(context.framesIn(PRESS_SECONDS));
  await context.mouse('up', button);
  await hold('keyUp');
  await context.endFrames();
}

function pointerStep(
  help: string,
  perform: (context: StepContext, where: Place, seconds?: number) => Promise<void>,
): StepKind {
  return kind({
    help,
    fields: { target: place, duration: time },
    short: 'target',
    required: ['target'],
    points: true,
    seconds: ({ duration = GLIDE_SECONDS }) => duration + PRESS_SECONDS,
    perform: (context, given) => perform(context, given.target, given.duration),
  });
}

async function hover(context: StepContext, where: Place, seconds?: number): Promise<void> {
  if (context.page.hasTouch)
    context.page.warn(
      'step-incomplete',
      'A hover or move step has no effect on the page, because a finger does not hover.',
    );
  await context.pointAt(where, seconds, false);
}

export const POINTER_STEPS = {
  click: kind({
    help: 'Glides to a place and clicks',
    fields: {
      target: place,
      duration: time,
      button: choice(['left', 'middle', 'right']),
      modifiers: many(modifier),
    },
    short: 'target',
    required: ['target'],
    points: true,
    seconds: ({ duration = GLIDE_SECONDS }) => duration + PRESS_SECONDS,
    perform: (context, given) => click(context, given.target, given),
  }),
  doubleClick: pointerStep('Glides to a place and clicks twice', async (context, where, seconds) => {
    if (context.page.hasTouch) return tap(context, where, seconds, 2);
    await context.pointAt(where, seconds, true);
    // Both clicks are in one frame, because Firefox tells a double click by real time.
    await context.input([{ type: 'doubleClick', at: context.overlay.pointer }]);
    for (const isDown of [true, false]) context.overlay.setButton(isDown, context.isRecorded);
    await context.endFrames();
  }),
  hover: pointerStep('Glides to a target', hover),
  move: pointerStep('Glides to a point or a target', hover),
  drag: kind({
    help: 'Presses on one place and lets go on another',
    fields: { from: place, to: place, duration: time },
    required: ['from', 'to'],
    points: true,
    seconds: ({ duration = DRAG_SECONDS }) => GLIDE_SECONDS + duration,
    async perform(context, { from, to, duration = DRAG_SECONDS }) {
      if (context.page.hasTouch) return swipe(context, from, to, duration);
      const start = await context.pointAt(from, undefined, true, 'dragging');
      // Fixed now, because what is dragged may cover it or push it aside.
      const found = 'x' in to ? undefined : await context.waitFor(to);
      await context.mouse('down');
      context.overlay.isDragging = true;
      await context.endFrames();
      // A drag starts only after a first small move, which set-up would otherwise skip.
      if (context.framesIn(duration) < 2)
        await context.pointAt({ x: Math.max(0, start.x - 8), y: start.y }, 0, false);
      const end = await context
        .pointAt(found?.inView ? found.point : to, duration, false, 'dragging')
        .finally(() => (context.overlay.isDragging = false));
      await context.pointAt(end, 0, false);
      await context.mouse('up');
      await context.ask('completeInput');
      await context.endFrames();
    },
  }),
  select: kind({
    help: 'Chooses an option of a <select>, by its text or value',
    fields: { from: target, option: words },
    required: ['from', 'option'],
    points: true,
    seconds: () => GLIDE_SECONDS,
    async perform(context, { from, option }) {
      await context.pointAt(from, undefined, true);
      const { problem, key } = (await context.ask('prepareSelect', from, option)) ?? {
        problem: 'it has gone',
      };
      if (problem) throw new RecordingError(`Cannot choose "${option}": ${problem}.`);
      if (key) await context.press([key]);
      await context.ask('completeInput');
      for (const isDown of [true, false]) context.overlay.setButton(isDown, context.isRecorded);
      await context.endFrames();
    },
  }),
};
