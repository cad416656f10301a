import { RecordingError } from '../../system/errors.js';
import { waitForTarget } from './finding.js';
import { KEYBOARD_STEPS, typingSpeed } from './keyboard.js';
import { kind } from './kind.js';
import { GLIDE_SECONDS, pointAt } from './moving.js';
import { POINTER_STEPS } from './pointer.js';
import { target } from './target.js';
import { words } from './values.js';

export const FILL_STEPS = {
  fill: kind({
    help: 'Gives a field of any kind a value: types it, chooses the option, or sets the date, colour or range',
    fields: { into: target, text: words, speed: typingSpeed },
    required: ['into', 'text'],
    points: true,
    seconds: ({ text, speed }, usual) => GLIDE_SECONDS + text.length / (speed ?? usual),
    async *perform(context, { into, text, speed }) {
      const field = { ...into, takesText: true };
      yield* waitForTarget(context, field);
      const takes = await context.ask('fieldTakes', field);
      if (takes === 'option')
        return yield* POINTER_STEPS.select.perform(context, { from: field, option: text });
      if (takes !== 'value')
        return yield* KEYBOARD_STEPS.type.perform(context, { into, text, speed, replace: true });
      // A click would open the field's picker, and what keys do in it depends on the browser and the locale.
      yield* pointAt(context, field, undefined, true);
      const problem = await context.ask('setValue', field, text);
      if (problem) throw new RecordingError(`The field did not take the value, because ${problem}.`);
      for (const isDown of [true, false]) context.showButton(isDown);
      yield* context.endFrames();
    },
  }),
};
