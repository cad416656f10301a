const KEY_CODES: Record<string, number> = {
  ...{ Backspace: 8, Tab: 9, Enter: 13, Escape: 27, ' ': 32, End: 35, Home: 36 },
  ...{ ArrowLeft: 37, ArrowUp: 38, ArrowRight: 39, ArrowDown: 40, Delete: 46 },
};
const PRESSABLE = 'button, summary, input:is([type=submit], [type=button], [type=reset])';
const CARET_MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** The window of an element's document, unless that has been replaced. */
export function realmOf(element: Element): typeof window | undefined {
  return element.ownerDocument.defaultView ?? undefined;
}

export function modifierFlags(keys: string[]): EventModifierInit {
  const [ctrlKey, altKey, shiftKey, metaKey] = ['Control', 'Alt', 'Shift', 'Meta'].map((key) =>
    keys.includes(key),
  );
  return { ctrlKey, altKey, shiftKey, metaKey };
}

/** Presses a key after its modifiers by scripted events, and does what the browser would do for a real one. */
export function pressKeys(target: Element, keys: string[]): void {
  const [view, key, flags] = [realmOf(target)!, keys.at(-1)!, modifierFlags(keys.slice(0, -1))];
  const keyCode = KEY_CODES[key] ?? key.toUpperCase().charCodeAt(0);
  const init = { key, keyCode, which: keyCode, ...flags, bubbles: true, cancelable: true, composed: true };
  const send = (type: string): boolean => target.dispatchEvent(new view.KeyboardEvent(type, init));
  const isText = !flags.ctrlKey && !flags.metaKey && (key === 'Enter' || !/^[A-Z]\w+$/.test(key));
  if (send('keydown') && (!isText || send('keypress'))) {
    if (target.matches(':read-write')) edit(target, key, isText, flags);
    else if (
      isText &&
      target.matches(key === ' ' ? `${PRESSABLE}, input` : key === 'Enter' ? `${PRESSABLE}, a` : ':not(*)')
    )
      (target as HTMLElement).click();
    if (key === 'Tab') moveFocus(target, flags.shiftKey ? -1 : 1);
    if (key === 'Escape') target.closest<HTMLDialogElement>('dialog:modal')?.close();
  }
  send('keyup');
}

/** Puts text in place of the selection, with the events that typing gives. */
export function insertText(field: Element, text: string): void {
  field.ownerDocument.execCommand('insertText', false, text);
}

export function selectAll(field: Element): void {
  if (field.matches('input, textarea')) (field as HTMLInputElement).select();
  else field.ownerDocument.execCommand('selectAll');
}

export function moveCaret(field: Element, by: number): void {
  const { selectionStart, value } = field as HTMLInputElement;
  const unit = Number.isFinite(by) ? 'character' : 'lineboundary';
  if (typeof selectionStart !== 'number')
    return field.ownerDocument.getSelection()?.modify('move', by < 0 ? 'backward' : 'forward', unit);
  const at = Math.min(value.length, Math.max(0, selectionStart + by));
  (field as HTMLInputElement).setSelectionRange(at, at);
}

function edit(field: Element, key: string, isText: boolean, { ctrlKey, metaKey }: EventModifierInit): void {
  const page = field.ownerDocument;
  if (key === 'Enter' && field.matches('input')) submit(field);
  else if (key === 'Enter')
    page.execCommand(field.matches('textarea') ? 'insertLineBreak' : 'insertParagraph');
  else if (isText) insertText(field, key);
  else if (key === 'a' && (ctrlKey || metaKey)) selectAll(field);
  else if (key === 'Backspace' || key === 'Delete')
    page.execCommand(key === 'Delete' ? 'forwardDelete' : 'delete');
  else if (Object.hasOwn(CARET_MOVES, key)) moveCaret(field, CARET_MOVES[key]!);
}

function submit(field: HTMLInputElement): void {
  field.dispatchEvent(new (realmOf(field)!.Event)('change', { bubbles: true }));
  const controls = [...(field.form?.elements ?? [])] as HTMLButtonElement[];
  const button = controls.find(({ type }) => type === 'submit');
  if (button) button.click();
  else if (controls.filter((each) => each.matches('input:read-write')).length === 1)
    field.form!.requestSubmit();
}

function moveFocus(from: Element, by: number): void {
  const root = from.getRootNode() as Document | ShadowRoot;
  const stops = [...root.querySelectorAll<HTMLElement>('*')].filter(
    (each) =>
      each === from ||
      (each.tabIndex >= 0 && each.checkVisibility() && !each.matches(':disabled, a:not([href])')),
  );
  const next = stops[stops.indexOf(from as HTMLElement) + by];
  next?.focus();
  if (next?.matches('input:read-write')) selectAll(next);
}
