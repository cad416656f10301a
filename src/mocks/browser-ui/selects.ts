import type { Tree } from '../document/tree.js';
import { dispatchChange, onDefault } from '../steps/events.js';
import type { OptionList } from './option-list.js';

/** Opens a `<select>`'s list as a browser would. */
export function drawSelects(tree: Tree, list: OptionList): void {
  onDefault<MouseEvent>(tree, 'mousedown', (event, target) => {
    const wasOpen = list.field;
    list.close();
    const select = dropDownAround(target);
    if (!select || event.button !== 0) return;
    event.preventDefault();
    select.focus({ preventScroll: true });
    if (select !== wasOpen) showSelect(list, select);
  });
  onDefault<KeyboardEvent>(tree, 'keydown', (event, target) => {
    const { key, altKey } = event;
    const select = dropDownAround(target);
    const opens =
      [' ', 'Enter', 'F4'].includes(key) ||
      (key.startsWith('Arrow') && (altKey || navigator.platform.startsWith('Mac')));
    if (!select || !(opens || (list.field && key === 'Escape'))) return;
    event.preventDefault();
    if (list.field) list.close();
    else showSelect(list, select);
  });
  tree.listen('change', ({ target }) => {
    if (target === list.field && target instanceof HTMLSelectElement) list.mark(target.selectedOptions[0]);
  });
}

export function showSelect(list: OptionList, select: HTMLSelectElement): void {
  const items = [...select.querySelectorAll<HTMLOptionElement>('option:not([hidden]), optgroup')];
  list.show(
    select,
    items.map((item) => ({ item, text: item.label })),
    (option) => option.selected || choose(select, option),
  );
  list.reveal(select.selectedOptions[0]);
}

export function choose(select: HTMLSelectElement, option: HTMLOptionElement): void {
  option.selected = true;
  dispatchChange(select);
}

/** The enclosing `<select>`, unless it is disabled, is a list box, or has a list that the page styles itself. */
export function dropDownAround(element: Element): HTMLSelectElement | undefined {
  const select = element.closest('select');
  const isDropDown = select && !select.multiple && select.size <= 1 && !select.matches(':disabled');
  return isDropDown && getComputedStyle(select).appearance !== 'base-select' ? select : undefined;
}
