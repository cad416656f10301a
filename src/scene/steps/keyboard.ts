import { decimal } from '../../options/value.js';
import { GLIDE_SECONDS } from './actor.js';
import { kind } from './kind.js';
import { click } from './pointer.js';
import { keys, target, words } from './values.js';

export const typingSpeed = decimal(0.1, 10_000);

const CONTROL_CHARACTERS: Record<string, string> = { '\n': 'Enter', '\r\n': 'Enter', '\t': 'Tab' };

function charactersOf(text: string): string[] {
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

export const KEYBOARD_STEPS = {
  type: kind({
    help: 'Types text at a steady speed, into a field or where the focus is',
    fields: { text: words, into: target, speed: typingSpeed },
    short: 'text',
    required: ['text'],
    points: true,
    seconds: ({ text, into, speed }, usual) => text.length / (speed ?? usual) + (into ? GLIDE_SECONDS : 0),
    async *perform(actor, { text, into, speed = actor.around.typingSpeed }) {
      if (into) {
        const { hasText } = yield* actor.appearance(into);
        yield* click(actor, into);
        // The click put the caret somewhere in the middle.
        if (hasText)
          await actor.press(process.platform === 'darwin' ? ['Meta', 'ArrowDown'] : ['Control', 'End']);
      }
      let framesPassed = 0;
      for (const [index, character] of charactersOf(text).entries()) {
        await actor.press([CONTROL_CHARACTERS[character] ?? character]);
        const due = actor.framesIn((index + 1) / speed);
        yield* actor.beat(due - framesPassed);
        framesPassed = due;
      }
    },
  }),
  press: kind({
    help: 'Presses a key, with any modifiers. Takes one frame',
    fields: { key: keys },
    short: 'key',
    required: ['key'],
    seconds: () => 0,
    async *perform(actor, { key }) {
      await actor.press(key);
      yield* actor.beat();
    },
  }),
};
