import { choose } from '../browser-ui/selects.js';

/** An open `<select>` cannot be captured. This selects a neighbouring option, so that one real arrow key picks the wanted one. */
export class OptionPicker {
  private pending: { select: HTMLSelectElement; option: HTMLOptionElement } | undefined;

  prepare(element: Element | undefined, wanted: string): { key?: string; problem?: string } {
    const select = ((element as HTMLLabelElement | undefined)?.control ?? element) as
      HTMLSelectElement | undefined;
    if (select?.localName !== 'select') return { problem: 'it is not a <select>; click its options instead' };
    const options = [...select.options].filter((option) => !option.matches(':disabled') && !option.hidden);
    const option =
      options.find(({ label }) => label.trim() === wanted) ?? options.find(({ value }) => value === wanted);
    if (!option) {
      const labels = options.slice(0, 12).map(({ label }) => `"${label}"`);
      return { problem: `it has no such option, only ${labels.join(', ')}` };
    }
    select.focus({ preventScroll: true });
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
