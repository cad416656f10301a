import { time } from '../../options/time-values.js';
import { RecordingError } from '../../system/errors.js';
import { GLIDE_SECONDS, type StepContext } from './context.js';
import { kind, type StepKind } from './kind.js';
import { place, target, words, type Place } from './values.js';

const PRESS_SECONDS = 0.1;
const DRAG_SECONDS = 0.8;

export async function click(context: StepContext, where: Place, seconds?: number): Promise<void> {
  await context.pointAt(where, seconds, true);
  await context.mouse('down');
  await context.endFrames(context.framesIn(PRESS_SECONDS));
  await context.mouse('up');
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
  await context.pointAt(where, seconds, false);
}

export const POINTER_STEPS = {
  click: pointerStep('Glides to a place and clicks', click),
  doubleClick: pointerStep('Glides to a place and clicks twice', async (context, where, seconds) => {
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
      const start = await context.pointAt(from, undefined, true);
      // Fixed now, because what is dragged may cover it or push it aside.
      const found = 'x' in to ? undefined : await context.waitFor(to);
      await context.mouse('down');
      await context.endFrames();
      // A drag starts only after a first small move, which set-up would otherwise skip.
      if (context.framesIn(duration) < 2)
        await context.pointAt({ x: Math.max(0, start.x - 8), y: start.y }, 0, false);
      const end = await context.pointAt(found?.inView ? found.point : to, duration, false);
      await context.pointAt(end, 0, false);
      await context.mouse('up');
      await context.ask('completeDrop');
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
      const { problem, key } = await context.ask('prepareSelect', from, option);
      if (problem) throw new RecordingError(`Cannot choose "${option}": ${problem}.`);
      if (key) await context.press([key]);
      await context.ask('completeSelect');
      for (const isDown of [true, false]) context.overlay.setButton(isDown, context.isRecorded);
      await context.endFrames();
    },
  }),
};
