import { Script } from 'node:vm';
import { time } from '../../options/time-values.js';
import { BadValue, decimal, text, textOfForm, toggle, type Value } from '../../options/value.js';
import { messageOf } from '../../system/errors.js';
import { paceOf } from './context.js';
import { kind } from './kind.js';
import { target } from './target.js';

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
          const found = await context.find(target);
          if (hidden) return found.state === 'visible' ? 'It is still visible.' : undefined;
          return found.state === 'visible' ? undefined : () => context.whyNot(target, found);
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
    help: 'Saves the picture as a PNG file',
    fields: { file: pictureFile },
    short: 'file',
    async *perform(context, { file }) {
      await context.redraw();
      yield { screenshot: file };
    },
  }),
};
