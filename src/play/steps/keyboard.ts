import { NAMED_KEYS } from '../../driver/index.js';
import { decimal } from '../../options/value.js';
import { GLIDE_SECONDS, type StepContext } from './context.js';
import { kind } from './kind.js';
import { click } from './pointer.js';
import { keys, target, words } from './values.js';
import { RecordingError } from '../../system/errors.js';

export const typingSpeed = decimal(0.1, 10_000);

const CONTROL_CHARACTERS: Record<string, string> = { '\n': 'Enter', '\r\n': 'Enter', '\t': 'Tab' };

function charactersOf(text: string): string[] {
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

/** Presses keys, shows them unless they may be part of a secret, and has captions and the zoom follow the focus. */
async function pressAndShow(context: StepContext, pressed: string[], isTyped: boolean): Promise<void> {
  const { overlay, autoZoom } = context;
  if (overlay.keys ?? overlay.caption ?? autoZoom) {
    const { isSecret, found, caret } = await context.ask('focus');
    const key = pressed.at(-1)!;
    const isCharacter = !NAMED_KEYS.has(key) && !pressed.some((each) => /^(Control|Meta)$/.test(each));
    if (!context.step.hasSecret && !(isSecret && isCharacter)) {
      if (!isTyped || !isCharacter) overlay.keys?.press(pressed);
      else if (overlay.keys?.showsTyping) overlay.keys.type(key);
    }
    if (found.state === 'visible' && isCharacter) {
      const { x, y, width, height } = (overlay.target = found.box);
      autoZoom?.followTyping(found.box, { x: x + caret.x * width, y: y + caret.y * height });
    }
  }
  await context.press(pressed);
}

export const KEYBOARD_STEPS = {
  type: kind({
    help: 'Types text at a steady speed, into a field or where the focus is',
    fields: { text: words, into: target, speed: typingSpeed },
    short: 'text',
    points: true,
    seconds: ({ text, into, speed }, usual) => text.length / (speed ?? usual) + (into ? GLIDE_SECONDS : 0),
    async *perform(context, { text, into, speed = context.timing.typingSpeed }) {
      if (into) {
        const { hasText } = yield* context.waitFor(into);
        yield* click(context, into, {}, 'typing');
        // The click put the caret somewhere in the middle.
        if (hasText)
          await context.press(process.platform === 'darwin' ? ['Meta', 'ArrowDown'] : ['Control', 'End']);
      }
      let [framesPassed, isChecked] = [0, false];
      for (const [index, character] of charactersOf(text).entries()) {
        context.page.effects.delete('key');
        await pressAndShow(context, [CONTROL_CHARACTERS[character] ?? character], true);
        if (!isChecked && /\S/.test(character) && !context.page.effects.has('key'))
          throw new RecordingError(
            `The text went nowhere: no field has the focus, and the page hears no key. ${into ? 'Point "into" at the field itself.' : 'Name the field with "into".'}`,
          );
        isChecked ||= /\S/.test(character);
        const due = context.framesIn((index + 1) / speed);
        yield* context.endFrames(due - framesPassed);
        framesPassed = due;
      }
    },
  }),
  press: kind({
    help: 'Presses a key, with any modifiers. Takes one frame',
    fields: { key: keys },
    short: 'key',
    async *perform(context, { key }) {
      await pressAndShow(context, key, false);
      yield* context.endFrames();
    },
  }),
};
