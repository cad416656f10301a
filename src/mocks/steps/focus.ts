import type { Tree } from '../document/tree.js';
import type { Focus } from '../protocol.js';
import { labelsOf } from './names.js';

const SECRET_FIELD =
  'input:is([type=password i], [autocomplete*=password i], [autocomplete*=one-time-code i], [autocomplete*=cc-number i], [autocomplete*=cc-csc i])';
const NEVER_SECRET =
  ':is([type=email i], [type=url i], [type=search i], [autocomplete~=username i], [autocomplete~=email i]):not([type=password i])';
const PASSWORD = /passw|passphrase|pwd/i;
/** The usual width of a character and height of a line, in ems. */
const [CHARACTER_WIDTH, LINE_HEIGHT] = [0.52, 1.3];

/** The innermost focused element, also inside closed shadow roots. */
export function focusedElement(tree: Tree): Element | undefined {
  let element = document.activeElement ?? undefined;
  for (let inner; element && (inner = tree.shadowRootOf(element)?.activeElement);) element = inner;
  return element;
}

export function takesSecrets(element: Element): boolean {
  const masking = getComputedStyle(element).getPropertyValue('-webkit-text-security');
  return (
    !['', 'none'].includes(masking) ||
    (element.matches(SECRET_FIELD) && !element.matches(NEVER_SECRET)) ||
    isNamedAsPassword(element)
  );
}

/** A password field that was revealed or recreated as a text field can still be recognised by its name. */
function isNamedAsPassword(element: Element): boolean {
  if (!element.matches('input:read-write') || element.matches(NEVER_SECRET)) return false;
  const shown = [...labelsOf(element), element.getAttribute('placeholder')].join(' ');
  if (PASSWORD.test(shown)) return true;
  // Other fields are often named after their form, as in "forgot-password-email".
  const namesPassword = (name: string): boolean =>
    PASSWORD.test(name) && !/(mail|user(name)?|hint)\W*$/i.test(name);
  return !/mail|user|@/i.test(shown) && [element.id, element.getAttribute('name') ?? ''].some(namesPassword);
}

/** A combo box that is read-only may still jump to the option whose name is typed. */
export function isReadOnly(element: Element): boolean {
  return element.matches(':is(input, textarea)[readonly]:not([role=combobox], [role=combobox] *)');
}

/** False also where a browser does not tell the selection, as in an e-mail field. */
export function keepsText(element: Element): boolean {
  const { selectionStart, selectionEnd, value } = element as HTMLInputElement;
  return typeof selectionStart === 'number' && selectionEnd! - selectionStart < value.length;
}

/** Browsers do not tell where the caret of an `<input>` or a `<textarea>` is, so that is estimated. */
export function caretIn(element: Element): Focus['caret'] {
  const box = element.getBoundingClientRect();
  const shares = (x: number, y: number): Focus['caret'] => ({
    x: Math.min(1, Math.max(0, x / box.width)) || 0,
    y: Math.min(1, Math.max(0, y / box.height)) || 0,
  });
  if (!(element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)) {
    const selection = getSelection();
    const [caret] = selection?.rangeCount ? selection.getRangeAt(0).getClientRects() : [];
    return caret ? shares(caret.right - box.x, caret.bottom - box.y) : shares(0, 0);
  }
  const { fontSize, paddingLeft, textAlign, direction } = getComputedStyle(element);
  const em = parseFloat(fontSize);
  const widths = element.value
    .slice(0, element.selectionEnd ?? undefined)
    .split('\n')
    .map((line) => line.length * CHARACTER_WIDTH * em);
  const wraps = element instanceof HTMLTextAreaElement;
  const along = parseFloat(paddingLeft) + (wraps ? widths.at(-1)! % box.width : widths[0]!);
  const lines = widths.reduce((sum, width) => sum + 1 + Math.floor(width / box.width), 0);
  const x = textAlign === 'center' ? box.width / 2 : /right|end/.test(textAlign) ? box.width : along;
  return shares(
    direction === 'rtl' ? box.width - along : x,
    wraps ? lines * LINE_HEIGHT * em - element.scrollTop : box.height / 2,
  );
}
