import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { nativeAccessor } from '../patch.js';
import { dispatchChange, onDefault } from '../steps/events.js';
import type { OptionList } from './option-list.js';

const TEXT_TYPES = /^(text|search|url|tel|email|number)$/;
const MOST_ROWS = 200;
// The native setter, because React would take a value that is set through its own for one that it has seen.
const value = nativeAccessor(HTMLInputElement.prototype, 'value');

export function hasSuggestions(field: unknown): field is HTMLInputElement {
  return (
    field instanceof HTMLInputElement &&
    field.list !== null &&
    TEXT_TYPES.test(field.type) &&
    field.matches(':read-write')
  );
}

/** Shows a `<datalist>`'s suggestions as the user types, clicks or presses an arrow key. Returns the function that opens them. */
export function drawSuggestions(
  clock: Clock,
  tree: Tree,
  list: OptionList,
): (field: HTMLInputElement) => void {
  /** The field that the user is asking for suggestions, and the options that it last showed. */
  let asking: { field: HTMLInputElement; shown: string } | undefined;

  const choose = (field: HTMLInputElement, option: HTMLOptionElement): void => {
    close();
    value.set(field, option.value);
    dispatchChange(field);
  };
  const close = (): void => ((asking = undefined), list.close());
  const update = (): void => {
    if (!asking) return;
    const { field } = asking;
    if (!field.matches(':focus') || !field.list)
      return list.field === field ? close() : void (asking = undefined);
    const typed = field.value.trim().toLowerCase();
    const textOf = ({ value: own, label }: HTMLOptionElement): string =>
      label && label !== own ? `${own} \u2013 ${label}` : own;
    const rows = [...field.list.options]
      .filter((item) => !item.disabled && item.value && textOf(item).toLowerCase().includes(typed))
      .slice(0, MOST_ROWS)
      .map((item) => ({ item, text: textOf(item) }));
    const shown = JSON.stringify(rows.map(({ text }) => text));
    if (shown === asking.shown) return;
    asking.shown = shown;
    if (rows.length === 0) list.close();
    else list.show(field, rows, (option) => choose(field, option));
  };
  const open = (field: HTMLInputElement): void => ((asking = { field, shown: '' }), update());

  // A page may fill the list only once its server has answered.
  clock.add({ layout: update });
  tree.listen('input', ({ isTrusted, target }) => {
    if (isTrusted && hasSuggestions(target)) (target.value === '' ? close : open)(target);
  });
  onDefault(tree, 'click', (_event, target) => hasSuggestions(target) && open(target));
  // While a browser's own list is open, the page does not hear the keys that work it.
  tree.listen('keydown', (event) => {
    const { key, target, isTrusted } = event as KeyboardEvent;
    if (!isTrusted || !hasSuggestions(target)) return;
    const [isOpen, { marked }] = [list.field === target, list];
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (step && !isOpen) return open(target);
    if (!isOpen || !(step || /^(Enter|Tab|Escape)$/.test(key))) return;
    const options = list.rows.map(([, option]) => option);
    if (step)
      list.reveal(options.at(marked ? (options.indexOf(marked) + step) % options.length : Math.min(0, step)));
    else if (marked && key !== 'Escape') choose(target, marked);
    else close();
    if (key === 'Tab' || (key === 'Enter' && !marked)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  });
  return open;
}
