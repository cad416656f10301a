import { takesSecrets } from '../../mocks/steps/focus.js';
import type { Where } from './actions.js';
import type { Watcher } from './watcher.js';

/** Autofill, which `fill` reports, and the Enter key. */
const NO_EDIT = /^(insertReplacementText|insertLineBreak|insertParagraph|)$/;

/** Reports text that is entered into fields. What goes into a password field is never reported as text or keys. */
export class Typing {
  private readonly secretFields = new WeakSet<Element>();
  private readonly typedIn = new WeakSet<Element>();
  private readonly names = new WeakMap<Element, Where>();

  constructor(private readonly watcher: Watcher) {
    // Note password fields before each input, because a "show password" button turns them into text fields.
    for (const type of ['pointerdown', 'keydown'] as const)
      watcher.on(type, () => watcher.tree.all('input').forEach((field) => this.isSecret(field)));
    // A password is reported whole after each edit, so how it was edited does not matter.
    for (const type of ['beforeinput', 'input'] as const)
      watcher.on(type, (event, field) => {
        const isEdit = event instanceof InputEvent && !NO_EDIT.test(event.inputType);
        if (isEdit && this.isSecret(field)) this.insert(field, '');
      });
  }

  isSecret(field: Element): boolean {
    if (takesSecrets(field)) this.secretFields.add(field);
    return this.secretFields.has(field);
  }

  /** True if keys that reach no field may well have been meant for a password field. */
  asksForPassword(): boolean {
    return this.watcher.tree.all('input').some((field) => this.isSecret(field) && field.checkVisibility());
  }

  /** Reports text that is about to be inserted at the caret. */
  insert(field: Element, given: string): void {
    const { clicked } = this.watcher;
    const [old, isSecret] = [textIn(field), this.isSecret(field)];
    const text = partThatFits(field, given);
    if (text === '' && !isSecret) return;
    const isAtEnd = isSecret || old === '' || (field as HTMLInputElement).selectionStart === old.length;
    const isClicked = clicked === field || (clicked as HTMLLabelElement | undefined)?.control === field;
    this.report(field, text, isClicked && isAtEnd, old !== '');
  }

  /** Reports a field whose whole value was set, with or without the focus. */
  fill(field: HTMLInputElement): void {
    const { watcher } = this;
    const hadText = this.typedIn.has(field) || field.defaultValue !== '';
    if (watcher.clicked !== field && watcher.typedIn !== field) watcher.reportClickOn(field);
    if (hadText && !this.isSecret(field))
      watcher.report({ kind: 'press', keys: ['ControlOrMeta', 'a'], selectsAll: true });
    this.report(field, field.value, watcher.clicked === field, hadText);
  }

  private report(element: Element, text: string, followsClick: boolean, hadText: boolean): void {
    const { watcher, names } = this;
    this.typedIn.add(element);
    if (!names.has(element)) names.set(element, watcher.placeOf(element));
    const typing = { field: names.get(element), followsClick };
    watcher.report(
      this.isSecret(element)
        ? { kind: 'secret', value: textIn(element), hadText, ...typing }
        : { kind: 'text', text, ...typing },
    );
    watcher.typedIn = element;
  }
}

export function textIn(field: Element): string {
  return field.matches('input, textarea') ? (field as HTMLInputElement).value : field.textContent.trim();
}

/** The start of a text that the field's `maxlength` lets in. */
function partThatFits(field: Element, text: string): string {
  const { maxLength = -1, value, selectionStart, selectionEnd, type } = field as Partial<HTMLInputElement>;
  // An e-mail field does not tell its selection, and a number field ignores the limit.
  if (maxLength < 0 || typeof selectionStart !== 'number' || type === 'number') return text;
  const room = maxLength - value!.length + selectionEnd! - selectionStart;
  return text.slice(0, Math.max(0, room)).replace(/\p{Surrogate}$/u, '');
}
