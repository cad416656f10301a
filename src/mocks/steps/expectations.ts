import { isVisible } from '../inspection/locate.js';
import type { Expectation } from '../protocol.js';
import { takesSecrets } from './focus.js';
import { fieldOf, namingTextsOf, shownTextsOf } from './names.js';
import { hasWords, tidy } from './words.js';

const LONGEST_QUOTE = 200;

/** Says how a visible element differs from what is expected of it, if it does. */
export function differenceOf(
  element: Element,
  { text, exact, value, checked }: Expectation,
): string | undefined {
  const field = fieldOf(element);
  return (
    (text === undefined ? undefined : otherText(element, tidy(text), exact)) ??
    (value === undefined ? undefined : otherValue(field, value)) ??
    (checked === undefined ? undefined : otherCheck(field, checked))
  );
}

function otherText(element: Element, wanted: string, exact = false): string | undefined {
  if (element.matches('textarea, input:not([type=submit], [type=button], [type=reset])'))
    return 'It is a field, which has no text. Expect its value instead.';
  const shown = element.matches('input')
    ? namingTextsOf(element).slice(0, 1)
    : element.matches('select')
      ? [chosenIn(element, 'label')]
      : [...shownTextsOf(element), ...shadowTextOf(element)];
  if (shown.some((each) => (exact ? each === wanted : hasWords(each, wanted)))) return undefined;
  return `It should show ${quoted(wanted)}, but shows ${quoted(shown.find(Boolean) ?? '')}.`;
}

/** `innerText` leaves out what a shadow root draws. */
function shadowTextOf({ shadowRoot }: Element): string[] {
  const parts = [...(shadowRoot?.children ?? [])].filter(isVisible).map((each) => shownTextsOf(each)[0]);
  return parts.length > 0 ? [tidy(parts.join(' '))] : [];
}

function otherValue(field: Element, wanted: string): string | undefined {
  const values = field.matches('select')
    ? [chosenIn(field, 'value'), chosenIn(field, 'label')]
    : (field as HTMLElement).isContentEditable
      ? shownTextsOf(field)
      : field.matches('input, textarea, output, progress, meter')
        ? [String((field as HTMLInputElement).value)]
        : [field.ariaValueNow, field.ariaValueText].filter((each) => each !== null);
  if (values.includes(wanted)) return undefined;
  if (values.length === 0) return 'It is not a field, so it has no value. Expect its text instead.';
  if (takesSecrets(field)) return 'It has another value, which is not shown because it may be a password.';
  return `Its value should be ${quoted(wanted)}, but is ${quoted(values[0]!)}.`;
}

function otherCheck(field: Element, wanted: boolean): string | undefined {
  const { checked, indeterminate } = field as HTMLInputElement;
  const state = field.matches('input:is([type=checkbox], [type=radio])')
    ? String(indeterminate ? 'mixed' : checked)
    : field.closest('[aria-checked]')?.getAttribute('aria-checked');
  if (state === String(wanted)) return undefined;
  if (!state) return 'It is not a checkbox, a radio button or a switch.';
  const is = state === 'mixed' ? 'is partly checked' : wanted ? 'is not' : 'is';
  return `It should ${wanted ? '' : 'not '}be checked, but ${is}.`;
}

function chosenIn(select: Element, part: 'label' | 'value'): string {
  return [...(select as HTMLSelectElement).selectedOptions].map((option) => option[part]).join(', ');
}

function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}
