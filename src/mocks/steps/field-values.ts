import { dispatchChange } from './events.js';
import { fieldOf } from './names.js';

const UNTYPED = /^(date|datetime-local|month|week|time|color|range)$/;

export function whatFieldTakes(element: Element): 'keys' | 'option' | 'value' {
  const field = fieldOf(element) as HTMLInputElement;
  if (field.localName === 'select') return 'option';
  return field.localName === 'input' && UNTYPED.test(field.type) ? 'value' : 'keys';
}

/** Returns the reason if the field does not take it. */
export function setValue(element: Element, value: string): string | undefined {
  const field = fieldOf(element) as HTMLInputElement;
  if (field.matches(':disabled, [readonly]')) return 'it is disabled or read-only';
  field.focus({ preventScroll: true });
  // React replaces the field's own setter, and ignores the event for a value that was set through it.
  Reflect.set(HTMLInputElement.prototype, 'value', value, field);
  const isTaken =
    field.type === 'range'
      ? field.valueAsNumber === Number(value)
      : field.value.toLowerCase() === value.toLowerCase();
  if (!isTaken) return `it is no value of this ${field.type} field`;
  dispatchChange(field);
  return undefined;
}
