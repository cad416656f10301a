import { CONTROLS } from './naming.js';
import { textIn, type Typing } from './typing.js';
import { modifiersOf, type Watcher } from './watcher.js';

const NOT_KEYS = /^(Shift|Control|Alt|AltGraph|Meta|CapsLock|Dead|Process|Unidentified)$/;
/** Shortcuts that are meant for the browser or the desktop. */
const BROWSER_CHORDS = /^(Control|Meta)\+(Shift\+)?([lnqrtw]|Tab)$|^Alt\+(Shift\+)?Tab$|^F(5|11|12)$/i;
const IS_MAC = navigator.platform.startsWith('Mac');

/** Reports keys, and the text that is entered by keys, an input method or a paste. */
export function watchKeyboard(watcher: Watcher, typing: Typing): void {
  let isReported = false;
  watcher.on('keyup', () => (isReported = false));
  // Use `keydown` where possible, because editors and terminals cancel it and no input event follows.
  watcher.on('keydown', (event, field) => {
    const { key, ctrlKey, metaKey, altKey, isComposing } = event;
    isReported = false;
    // Chrome announces its autofill with a keydown that has no key.
    if (!key || isComposing || NOT_KEYS.test(key)) return;
    watcher.keyAt = event.timeStamp;
    if (watcher.typedIn !== field || [...key].length > 1) watcher.beginAction();
    if (watcher.offered === field) watcher.reportClickOn(field);
    const [isField, isCharacter] = [field.matches(':read-write'), [...key].length === 1];
    const isPaste = isField && (ctrlKey || metaKey) && !altKey && key.toLowerCase() === 'v';
    if (isPaste || (field.matches('select') && key !== 'Tab')) return;
    // AltGr reads as Control and Alt. On a Mac, Option makes characters too.
    const makesCharacter = ctrlKey ? altKey : !metaKey && (!altKey || IS_MAC);
    isReported = true;
    if (isField && isCharacter && makesCharacter) return typing.insert(field, key);
    if (isField && typing.isSecret(field) && !/^(Enter|Tab|Escape)$/.test(key)) return;
    // Whoever has missed the password field types their password at the page.
    if (
      isCharacter &&
      makesCharacter &&
      !(key === ' ' && field.matches(CONTROLS)) &&
      typing.asksForPassword()
    )
      return watcher.report({ kind: 'missed', what: 'keys' });
    const modifiers = modifiersOf(event).filter(
      (name) => !isCharacter || name !== 'Shift' || ctrlKey || metaKey || altKey,
    );
    const keys = [...modifiers, key === ' ' ? 'Space' : key];
    // The scene may be recorded on another system.
    const portable = keys.map((name) => (IS_MAC && name === 'Meta' ? 'ControlOrMeta' : name));
    const selectsAll = isField && keys.join('+') === (IS_MAC ? 'Meta+a' : 'Control+a');
    const fieldText = isField && key === 'Backspace' ? textIn(field) : undefined;
    if (!BROWSER_CHORDS.test(keys.join('+')))
      watcher.report({ kind: 'press', keys: portable, selectsAll, fieldText });
  });
  watcher.on('compositionend', ({ data }, field) => data && typing.insert(field, data));
  watcher.on('paste', ({ clipboardData, timeStamp }, field) => {
    const text = clipboardData?.getData('text/plain');
    watcher.keyAt = timeStamp;
    if (text && field.matches(':read-write')) typing.insert(field, text);
  });
  watcher.on('beforeinput', ({ inputType, data }, field) => {
    if (!isReported && data && inputType === 'insertText') typing.insert(field, data);
    isReported = false;
  });
}
