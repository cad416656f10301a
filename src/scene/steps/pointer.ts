import { time } from '../../options/time-values.js';
import { RecordingError } from '../../system/errors.js';
import { GLIDE_SECONDS, type Action, type Actor } from './actor.js';
import { kind, type StepKind } from './kind.js';
import { place, target, words, type Place } from './values.js';

const PRESS_SECONDS = 0.1;
const DRAG_SECONDS = 0.8;

export async function* click(actor: Actor, where: Place, seconds?: number): Action {
  yield* actor.pointAt(where, seconds, true);
  await actor.button('down');
  yield* actor.beat(actor.framesIn(PRESS_SECONDS));
  await actor.button('up');
  yield* actor.beat();
}

function pointerStep(
  help: string,
  perform: (actor: Actor, where: Place, seconds?: number) => Action,
): StepKind {
  return kind({
    help,
    fields: { target: place, duration: time },
    short: 'target',
    required: ['target'],
    points: true,
    seconds: ({ duration = GLIDE_SECONDS }) => duration + PRESS_SECONDS,
    perform: (actor, given) => perform(actor, given.target, given.duration),
  });
}

async function* hover(actor: Actor, where: Place, seconds?: number): Action {
  yield* actor.pointAt(where, seconds, false);
}

export const POINTER_STEPS = {
  click: pointerStep('Glides to a place and clicks', click),
  doubleClick: pointerStep('Glides to a place and clicks twice', async function* (actor, where, seconds) {
    yield* actor.pointAt(where, seconds, true);
    // Both clicks are in one frame, because Firefox tells a double click by real time.
    await actor.ask((stage) => stage.input([{ type: 'doubleClick', at: actor.around.overlay.pointer }]));
    for (const isDown of [true, false]) actor.around.overlay.setButton(isDown, actor.around.isRecorded);
    yield* actor.beat();
  }),
  hover: pointerStep('Glides to a target', hover),
  move: pointerStep('Glides to a point or a target', hover),
  drag: kind({
    help: 'Presses on one place and lets go on another',
    fields: { from: place, to: place, duration: time },
    required: ['from', 'to'],
    points: true,
    seconds: ({ duration = DRAG_SECONDS }) => GLIDE_SECONDS + duration,
    async *perform(actor, { from, to, duration = DRAG_SECONDS }) {
      const start = yield* actor.pointAt(from, undefined, true);
      // Fixed now, because what is dragged may cover it or push it aside.
      const found = 'x' in to ? undefined : yield* actor.appearance(to);
      await actor.button('down');
      yield* actor.beat();
      // A drag starts only after a first small move, which set-up would otherwise skip.
      if (actor.framesIn(duration) < 2)
        yield* actor.pointAt({ x: Math.max(0, start.x - 8), y: start.y }, 0, false);
      const end = yield* actor.pointAt(found?.inView ? found.point : to, duration, false);
      yield* actor.pointAt(end, 0, false);
      await actor.button('up');
      await actor.ask((stage) => stage.call('completeDrop'));
      yield* actor.beat();
    },
  }),
  select: kind({
    help: 'Chooses an option of a <select>, by its text or value',
    fields: { from: target, option: words },
    required: ['from', 'option'],
    points: true,
    seconds: () => GLIDE_SECONDS,
    async *perform(actor, { from, option }) {
      yield* actor.pointAt(from, undefined, true);
      const { problem, key } = await actor.ask((stage) => stage.call('prepareSelect', from, option));
      if (problem) throw new RecordingError(`Cannot choose "${option}": ${problem}.`);
      if (key) await actor.press([key]);
      await actor.ask((stage) => stage.call('completeSelect'));
      for (const isDown of [true, false]) actor.around.overlay.setButton(isDown, actor.around.isRecorded);
      yield* actor.beat();
    },
  }),
};
