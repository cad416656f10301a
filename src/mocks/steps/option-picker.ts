import { choose } from '../browser-ui/selects.js';
import { dispatchChange } from './events.js';

export function optionNamed(options: HTMLOptionElement[], name: string): HTMLOptionElement | undefined {
  return options.find(({ label }) => label.trim() === name) ?? options.find(({ value }) => value === name);
}

/** An open `<select>` cannot be captured. This selects a neighbouring option, so that one real arrow key picks the wanted one. */
export class OptionPicker {
  private pending: { select: HTMLSelectElement; option: HTMLOptionElement } | undefined;

  prepare(element: Element | undefined, wanted: string | string[]): { key?: string; problem?: string } {
    const select = ((element as HTMLLabelElement | undefined)?.control ?? element) as
      HTMLSelectElement | undefined;
    if (select?.localName !== 'select') return { problem: 'it is not a <select>; click its options instead' };
    const options = [...select.options].filter((option) => !option.matches(':disabled') && !option.hidden);
    const chosen = [wanted].flat().map((name) => optionNamed(options, name));
    if (chosen.includes(undefined)) {
      const labels = options.slice(0, 12).map(({ label }) => `"${label}"`);
      return { problem: `it has no such option, only ${labels.join(', ')}` };
    }
    if (!select.multiple && chosen.length !== 1) return { problem: 'it takes one option' };
    select.focus({ preventScroll: true });
    if (select.multiple && Array.isArray(wanted)) {
      for (const each of select.options) each.selected = chosen.includes(each);
      dispatchChange(select);
      return {};
    }
    const option = chosen[0]!;
    if (option.selected) return {};
    this.pending = { select, option };
    // On macOS an arrow key opens the list.
    if (options.length === 1 || select.multiple || navigator.platform.startsWith('Mac')) return {};
    select.addEventListener('change', () => (this.pending = undefined), { once: true, capture: true });
    const index = options.indexOf(option);
    options[index === 0 ? 1 : index - 1]!.selected = true;
    return { key: index === 0 ? 'ArrowUp' : 'ArrowDown' };
  }

  /** Picks the option by script if the key did not, as when the page cancels key events. */
  complete(): void {
    if (!this.pending) return;
    const { select, option } = this.pending;
    this.pending = undefined;
    choose(select, option);
  }
}
