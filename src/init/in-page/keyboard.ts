import { takesSecrets } from '../../mocks/steps/focus.js';
import { modifiersOf, targetOf, type Watcher } from './watcher.js';

const NOT_KEYS = /^(Shift|Control|Alt|AltGraph|Meta|CapsLock|Dead|Process|Unidentified)$/;
/** They are meant for the browser or the desktop. */
const BROWSER_CHORDS = /^(Control|Meta)\+(Shift\+)?([lnqrtw]|Tab)$|^Alt\+(Shift\+)?Tab$|^F(5|11|12)$/i;
const PICKED =
  'input:is([type=color], [type=date], [type=time], [type=month], [type=week], [type=datetime-local])';
/** A change this soon after a key came from that key. */
const KEY_EFFECT_MS = 100;

/** Reports typing, keys, choices and uploads. */
export function watchKeyboard(watcher: Watcher): void {
  /** A password stays one when a button reveals it. */
  const secretFields = new WeakSet<Element>();
  const typedIn = new WeakSet<Element>();
  const isSecret = (field: Element): boolean =>
    secretFields.has(field) || (takesSecrets(field) && Boolean(secretFields.add(field)));
  const followsClick = (field: Element): boolean => {
    const { value = '', selectionStart } = field as HTMLInputElement;
    const isAtEnd = field.matches('input, textarea')
      ? value === '' || selectionStart === value.length
      : field.textContent.trim() === '';
    const { clicked } = watcher;
    return (clicked === field || (clicked as HTMLLabelElement | undefined)?.control === field) && isAtEnd;
  };
  const selectAll = (): void =>
    watcher.report({ kind: 'press', keys: [navigator.platform.startsWith('Mac') ? 'Meta' : 'Control', 'a'] });
  /** However a password is typed and corrected, it is reported once, and without its text. */
  const type = (field: Element, text: string): void => {
    typedIn.add(field);
    if (!isSecret(field)) return watcher.report({ kind: 'text', text, followsClick: followsClick(field) });
    if (watcher.secretField === field) return;
    if ((field as HTMLInputElement).value) selectAll();
    watcher.report({
      kind: 'secret',
      field: JSON.stringify(watcher.placeOf(field)),
      followsClick: followsClick(field),
    });
    watcher.secretField = field;
  };

  let [keyAt, isReported] = [-Infinity, false];
  watcher.on('focusin', (_event, field) => isSecret(field));
  watcher.on('keyup', () => (isReported = false));
  // Keys come first, because editors and terminals cancel them and no input event follows.
  watcher.on('keydown', (event, field) => {
    const { key, ctrlKey, metaKey, altKey, isComposing } = event;
    [keyAt, isReported] = [event.timeStamp, false];
    if (!key || isComposing || NOT_KEYS.test(key) || (field.matches('select') && key !== 'Tab')) return;
    const [isField, isCharacter] = [field.matches(':read-write'), [...key].length === 1];
    // AltGr reads as Control and Alt. On a Mac, Option makes characters too.
    const makesCharacter = ctrlKey ? altKey : !metaKey && (!altKey || navigator.platform.startsWith('Mac'));
    if (isField && (ctrlKey || metaKey) && !altKey && key.toLowerCase() === 'v') return;
    isReported = true;
    if (isField && isCharacter && makesCharacter) return type(field, key);
    if (isField && isSecret(field) && !/^(Enter|Tab|Escape)$/.test(key)) return;
    const modifiers = modifiersOf(event).filter(
      (name) => !isCharacter || name !== 'Shift' || ctrlKey || metaKey || altKey,
    );
    const keys = [...modifiers, key === ' ' ? 'Space' : key];
    if (!BROWSER_CHORDS.test(keys.join('+'))) watcher.report({ kind: 'press', keys });
  });
  watcher.on('compositionend', ({ data }, field) => data && type(field, data));

  let announced: Element | undefined;
  watcher.on('beforeinput', ({ inputType, data, dataTransfer }, field) => {
    announced = field;
    const text = data ?? dataTransfer?.getData('text/plain');
    if (!isReported && text && /^insert(Text|FromPaste)$/.test(inputType)) type(field, text);
    else if (inputType === 'insertReplacementText') announced = undefined;
    isReported = false;
  });
  // A browser or a password manager fills fields in without keys. Only the first sends trusted events.
  watcher.tree.listenOnWindow('input', (event) => {
    const field = targetOf(event) as HTMLInputElement;
    const wasAnnounced = announced === field;
    announced = undefined;
    if (
      wasAnnounced ||
      (event as InputEvent).isComposing ||
      !field.matches('input:read-write') ||
      field.matches(PICKED) ||
      !field.value
    )
      return;
    const isOfLogin = isSecret(field) || Boolean(field.form?.querySelector('[type=password]'));
    if (event.timeStamp - keyAt < KEY_EFFECT_MS || !(event.isTrusted || isOfLogin)) return;
    const into = watcher.placeOf(field);
    watcher.report({ kind: 'click', on: into, button: 0, modifiers: [] });
    if (typedIn.has(field)) selectAll();
    const followsClick = !typedIn.has(field) && !('x' in into);
    watcher.report(
      isSecret(field)
        ? { kind: 'secret', field: JSON.stringify(into), followsClick }
        : { kind: 'text', text: field.value, followsClick },
    );
    typedIn.add(field);
  });

  // It does not leave a shadow root.
  const heard = new WeakSet<Event>();
  watcher.tree.listen('change', (event) => {
    if (!event.isTrusted || heard.has(event)) return;
    heard.add(event);
    const field = targetOf(event);
    if (field instanceof HTMLSelectElement && field.selectedOptions[0])
      watcher.report({
        kind: 'select',
        from: watcher.placeOf(field),
        option: field.selectedOptions[0].label.trim(),
      });
    else if (field instanceof HTMLInputElement && field.files?.length)
      watcher.report({
        kind: 'upload',
        to: watcher.placeOf(field),
        files: [...field.files].map(({ name }) => name),
      });
    else if (field.matches(PICKED) && event.timeStamp - keyAt > KEY_EFFECT_MS)
      watcher.report({ kind: 'missed', what: 'picker' });
  });
}
