import { Script } from 'node:vm';
import type { Target } from '../../mocks/protocol.js';
import { time } from '../../options/time-values.js';
import { BadValue, decimal, text, textOfForm, toggle, type Value } from '../../options/value.js';
import { overlap, padded, wholeOf, type Box } from '../../system/boxes.js';
import { messageOf, RecordingError } from '../../system/errors.js';
import { paceOf, type Acting, type StepContext } from './context.js';
import { find, waitForTarget, whyUnusable } from './finding.js';
import { kind } from './kind.js';
import { bringIntoView } from './moving.js';
import { nameOfStep } from './origin.js';
import { target } from './target.js';
import { padding } from './values.js';

const asFunction = (code: string): string => `async () => {${code}\n}`;

const script: Value<string> = {
  schema: text.schema,
  parse(given) {
    const code = text.parse(given);
    try {
      // Only compiled, never run.
      new Script(asFunction(code));
      return code;
    } catch (error) {
      throw new BadValue(`be valid JavaScript (${messageOf(error)})`, undefined);
    }
  },
};

const address = textOfForm('be an http or https URL, or a path from the input such as /about', (url) =>
  URL.canParse(url, 'https://a/') && /^https?:/.test(new URL(url, 'https://a/').href) ? url : undefined,
);
const pictureFile = textOfForm('be a file name that ends in .png', (file) => /^.*\.png$/is.exec(file)?.[0]);
const waitSpeed = decimal(1, 1000);

async function* areaOfTarget(context: StepContext, wanted: Target, margin: number): Acting<Box> {
  const { box } = yield* waitForTarget(context, wanted);
  const area = padded(box, margin, wholeOf(context.page.viewport));
  if (!area) throw new RecordingError('No part of the target is in the viewport. Try a larger --size.');
  const part = overlap(box, area) ?? box;
  if (part.width < box.width - 1 || part.height < box.height - 1)
    context.page.warn(
      'cut-off',
      `${nameOfStep(context.step)}: the target does not fit in the viewport, so part of it is cut off. Try a larger --size.`,
    );
  return area;
}

export const PAGE_STEPS = {
  wait: kind({
    help: 'Lets time pass. With a speed, the video shows it that many times as fast',
    fields: { duration: time, speed: waitSpeed },
    short: 'duration',
    seconds: ({ duration, speed = 1 }) => duration / speed,
    *perform(context, { duration, speed = 1 }) {
      const frames = duration * context.timing.framesPerSecond - 1e-6;
      for (let frame = 0; frame < frames; frame++) yield paceOf(frame, speed);
    },
  }),
  waitFor: kind({
    help: 'Lets time pass until a target is visible, or hidden. With a speed, the video shows it that many times as fast',
    fields: { target, hidden: toggle, speed: waitSpeed },
    short: 'target',
    perform: (context, { target, hidden, speed }) =>
      context.until(
        async () => {
          const found = await find(context, target);
          if (hidden) return found.state === 'visible' ? 'It is still visible.' : undefined;
          return found.state === 'visible' ? undefined : () => whyUnusable(context, target, found);
        },
        { speed },
      ),
  }),
  goto: kind({
    help: 'Loads another page. Takes one frame',
    fields: { url: address },
    short: 'url',
    async *perform(context, { url }) {
      context.overlay.dropTarget();
      await context.page.goto(new URL(url, context.page.inputUrl));
      yield* context.endFrames();
    },
  }),
  eval: kind({
    help: 'Runs a script in the page. Time passes only while it awaits something',
    fields: { script },
    short: 'script',
    perform: (context, given) => context.run(asFunction(given.script)),
  }),
  screenshot: kind({
    help: 'Saves the picture, or a target in it, as a PNG file. With "overlays: false", the page alone',
    fields: { file: pictureFile, overlays: toggle, target, padding },
    short: 'file',
    conflict: (given) =>
      given.padding !== undefined && !given.target ? 'has padding without a target' : undefined,
    async *perform(context, { file, overlays = true, target, padding = 0 }) {
      if (target) yield* bringIntoView(context, target);
      await context.redraw();
      const area = target && (yield* areaOfTarget(context, target, padding));
      yield { screenshot: file, still: { isClean: !overlays, area } };
    },
  }),
};
