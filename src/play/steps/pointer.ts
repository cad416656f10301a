import { time } from '../../options/time-values.js';
import { choice, many, type Value } from '../../options/value.js';
import { RecordingError } from '../../system/errors.js';
import { PRESS_SECONDS, type Acting, type StepContext } from './context.js';
import { waitForTarget } from './finding.js';
import { kind, type StepKind } from './kind.js';
import { GLIDE_SECONDS, pointAt, type Purpose } from './moving.js';
import { swipe, tap, withTouch } from './touch.js';
import { target } from './target.js';
import { modifier, place, words, type Place } from './values.js';

const DRAG_SECONDS = 0.8;

const optionNames: Value<string | string[]> = {
  schema: many(words).schema,
  parse: (given) => (Array.isArray(given) ? many(words) : words).parse(given),
};

interface ClickOptions {
  duration?: number;
  button?: 'left' | 'middle' | 'right';
  modifiers?: string[];
}

export async function* click(
  context: StepContext,
  where: Place,
  { duration, button, modifiers = [] }: ClickOptions = {},
  purpose?: Purpose,
): Acting {
  if (context.page.hasTouch) {
    if ((button ?? 'left') !== 'left' || modifiers.length > 0)
      throw new RecordingError('A finger has no button and no modifiers. Set touch: false.');
    return yield* tap(context, where, duration, 1, purpose);
  }
  const hold = async (type: 'keyDown' | 'keyUp'): Promise<unknown> =>
    modifiers.length > 0 && context.input(modifiers.map((key) => ({ type, key })));
  yield* pointAt(context, where, duration, true, purpose);
  if (modifiers.length > 0 && !context.step.hasSecret) context.overlay.keys?.press(modifiers);
  await hold('keyDown');
  await context.mouse('down', button);
  yield* context.endFrames(context.framesIn(PRESS_SECONDS));
  await context.mouse('up', button);
  await hold('keyUp');
  yield* context.endFrames();
}

const GLIDE_FIELDS = { target: place, duration: time };

function pointerStep(
  help: string,
  perform: (context: StepContext, where: Place, seconds?: number) => Acting,
): StepKind<typeof GLIDE_FIELDS, 'target', 'target'> {
  return kind({
    help,
    fields: GLIDE_FIELDS,
    short: 'target',
    points: true,
    seconds: ({ duration = GLIDE_SECONDS }) => duration + PRESS_SECONDS,
    perform: (context, given) => perform(context, given.target, given.duration),
  });
}

async function* clickOften(
  type: 'doubleClick' | 'tripleClick',
  context: StepContext,
  where: Place,
  seconds?: number,
): Acting {
  if (context.page.hasTouch) return yield* tap(context, where, seconds, type === 'doubleClick' ? 2 : 3);
  yield* pointAt(context, where, seconds, true);
  // The clicks are in one frame, because Firefox tells a double click by real time.
  await context.input([{ type, at: context.overlay.pointer }]);
  for (const isDown of [true, false]) context.showButton(isDown);
  yield* context.endFrames();
}

async function* hover(context: StepContext, where: Place, seconds?: number): Acting {
  if (context.page.hasTouch)
    context.page.warn(
      'step-incomplete',
      'A hover or move step has no effect on the page, because a finger does not hover.',
    );
  yield* pointAt(context, where, seconds, false);
}

export const POINTER_STEPS = {
  click: kind({
    help: 'Glides to a place and clicks',
    fields: { ...GLIDE_FIELDS, button: choice(['left', 'middle', 'right']), modifiers: many(modifier) },
    short: 'target',
    points: true,
    seconds: ({ duration = GLIDE_SECONDS }) => duration + PRESS_SECONDS,
    perform: (context, given) => click(context, given.target, given),
  }),
  doubleClick: pointerStep('Glides to a place and clicks twice', (...args) =>
    clickOften('doubleClick', ...args),
  ),
  tripleClick: pointerStep('Glides to a place and clicks three times, which selects a line', (...args) =>
    clickOften('tripleClick', ...args),
  ),
  tap: pointerStep('Taps a place with a finger', (context, ...rest) => tap(withTouch(context), ...rest)),
  hover: pointerStep('Glides to a target', hover),
  move: pointerStep('Glides to a point or a target', hover),
  drag: kind({
    help: 'Presses on one place and lets go on another',
    fields: { from: place, to: place, duration: time },
    required: ['from', 'to'],
    points: true,
    seconds: ({ duration = DRAG_SECONDS }) => GLIDE_SECONDS + duration,
    async *perform(context, { from, to, duration = DRAG_SECONDS }) {
      if (context.page.hasTouch) return yield* swipe(context, from, to, duration);
      const start = yield* pointAt(context, from, undefined, true, 'dragging');
      // The goal is found now, because the dragged element may cover it or push it aside.
      const found = 'x' in to ? undefined : yield* waitForTarget(context, to);
      await context.mouse('down');
      context.overlay.isDragging = true;
      yield* context.endFrames();
      // A drag starts only after a first small move, which set-up would otherwise skip.
      if (context.framesIn(duration) < 2)
        yield* pointAt(context, { x: Math.max(0, start.x - 8), y: start.y }, 0, false);
      try {
        yield* pointAt(context, found?.inView ? found.point : to, duration, false, 'dragging');
      } finally {
        context.overlay.isDragging = false;
      }
      yield* pointAt(context, context.overlay.pointer, 0, false);
      await context.mouse('up');
      await context.ask('completeInput');
      yield* context.endFrames();
    },
  }),
  select: kind({
    help: 'Chooses an option of a <select>, by its text or value. A list chooses exactly those of a <select multiple>',
    fields: { from: target, option: optionNames },
    required: ['from', 'option'],
    points: true,
    seconds: () => GLIDE_SECONDS,
    async *perform(context, { from, option }) {
      yield* pointAt(context, from, undefined, true);
      const { problem, key } = (await context.ask('prepareSelect', from, option)) ?? {
        problem: 'it has gone',
      };
      if (problem) throw new RecordingError(`Cannot choose ${JSON.stringify(option)}: ${problem}.`);
      if (key) await context.press([key]);
      await context.ask('completeInput');
      for (const isDown of [true, false]) context.showButton(isDown);
      yield* context.endFrames();
    },
  }),
};
