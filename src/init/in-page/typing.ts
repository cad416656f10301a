import { takesSecrets } from '../../mocks/steps/focus.js';
import type { Watcher } from './watcher.js';

/** Reports text that is entered into fields. A password never leaves the page. */
export class Typing {
  private readonly secretFields = new WeakSet<Element>();
  private readonly typedIn = new WeakSet<Element>();

  constructor(private readonly watcher: Watcher) {
    // Note password fields before each input, because a "show password" button turns them into text fields.
    for (const type of ['pointerdown', 'keydown'] as const)
      watcher.on(type, () => watcher.tree.all('input').forEach((field) => this.isSecret(field)));
  }

  isSecret(field: Element): boolean {
    if (takesSecrets(field)) this.secretFields.add(field);
    return this.secretFields.has(field);
  }

  /** Reports text that is about to be inserted at the caret. A password is reported once, however it is edited. */
  insert(field: Element, text: string): void {
    if (this.watcher.secretField === field) return;
    if (this.isSecret(field) && textIn(field)) this.selectAll();
    const { clicked } = this.watcher;
    const isAtEnd =
      textIn(field) === '' || (field as HTMLInputElement).selectionStart === textIn(field).length;
    this.report(
      field,
      text,
      (clicked === field || (clicked as HTMLLabelElement | undefined)?.control === field) && isAtEnd,
    );
  }

  /** Reports a field whose whole value was set, with or without the focus. */
  fill(field: HTMLInputElement): void {
    const { watcher } = this;
    const [on, hadText] = [watcher.placeOf(field), this.typedIn.has(field) || field.defaultValue !== ''];
    if (watcher.secretField === field) return;
    if (watcher.clicked !== field) watcher.report({ kind: 'click', on, button: 0, modifiers: [] });
    if (hadText) this.selectAll();
    this.report(field, field.value, !hadText && !('x' in on));
  }

  private report(field: Element, text: string, followsClick: boolean): void {
    const { watcher } = this;
    this.typedIn.add(field);
    if (!this.isSecret(field)) return watcher.report({ kind: 'text', text, followsClick });
    watcher.report({ kind: 'secret', field: JSON.stringify(watcher.placeOf(field)), followsClick });
    watcher.secretField = field;
  }

  private selectAll(): void {
    this.watcher.report({ kind: 'press', keys: ['ControlOrMeta', 'a'] });
  }
}

export function textIn(field: Element): string {
  return field.matches('input, textarea') ? (field as HTMLInputElement).value : field.textContent.trim();
}
