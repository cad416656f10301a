import { NAMED_KEYS } from '../../driver/index.js';
import { decimal, toggle } from '../../options/value.js';
import type { StepContext } from './context.js';
import { waitForTarget } from './finding.js';
import { kind } from './kind.js';
import { GLIDE_SECONDS } from './moving.js';
import { click } from './pointer.js';
import { target } from './target.js';
import { keys, words } from './values.js';
import { RecordingError } from '../../system/errors.js';

export const typingSpeed = decimal(0.1, 10_000);

const IS_MAC = process.platform === 'darwin';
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
    const isHidden =
      isCharacter && (isSecret || (overlay.keys && (await context.page.redaction?.hidesKeys())));
    if (!context.step.hasSecret && !isHidden) {
      if (!isTyped || !isCharacter) overlay.keys?.press(pressed);
      else if (overlay.keys?.showsTyping) overlay.keys.type(key);
    }
    if (found.state === 'visible' && isCharacter) {
      const { x, y, width, height } = (overlay.target = found.box);
      autoZoom?.followTyping(found, { x: x + caret.x * width, y: y + caret.y * height });
    }
  }
  await context.press(pressed);
}

async function selectAll(context: StepContext): Promise<void> {
  await context.press([IS_MAC ? 'Meta' : 'Control', 'a']);
  if ((await context.ask('focus')).keepsText)
    throw new RecordingError(
      'The old text cannot be replaced, because the page stops the key that selects it all.',
    );
}

export const KEYBOARD_STEPS = {
  type: kind({
    help: 'Types text at a steady speed, into a field or where the focus is. With replace, over what is there',
    fields: { text: words, into: target, replace: toggle, speed: typingSpeed },
    short: 'text',
    points: true,
    seconds: ({ text, into, speed }, usual) => text.length / (speed ?? usual) + (into ? GLIDE_SECONDS : 0),
    async *perform(context, { text, into, replace, speed = context.timing.typingSpeed }) {
      if (into) {
        const field = { ...into, takesText: true };
        const { hasText } = yield* waitForTarget(context, field);
        yield* click(context, field, {}, 'typing');
        // The click put the caret somewhere in the middle.
        if (hasText && !replace) await context.press(IS_MAC ? ['Meta', 'ArrowDown'] : ['Control', 'End']);
      }
      // Some fields are read-only until they get the focus, so this is asked only now.
      if ((replace || /\S/.test(text)) && (await context.ask('focus')).isReadOnly)
        throw new RecordingError('The text went nowhere: the field is read-only.');
      if (replace) await selectAll(context);
      if (replace && text === '') {
        await context.press(['Backspace']);
        yield* context.endFrames();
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
