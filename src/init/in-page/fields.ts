import { optionNamed } from '../../mocks/steps/option-picker.js';
import type { Typing } from './typing.js';
import type { Watcher } from './watcher.js';

const PICKED =
  'input:is([type=color], [type=date], [type=time], [type=month], [type=week], [type=datetime-local])';
/** A change this soon after a key came from that key. */
const KEY_EFFECT_MS = 100;

/** Reports changes to a field that no key made: autofill, a choice in a `<select>`, or chosen files. */
export function watchFields(watcher: Watcher, typing: Typing): void {
  const followsKey = ({ timeStamp }: Event): boolean => timeStamp - watcher.keyAt < KEY_EFFECT_MS;
  let edited: Element | undefined;
  watcher.on(
    'beforeinput',
    ({ inputType }, field) => (edited = inputType === 'insertReplacementText' ? undefined : field),
  );
  watcher.tree.listenOnWindow('input', (event) => {
    const field = watcher.targetOf(event) as HTMLInputElement;
    const isEdit = edited === field || (event as InputEvent).isComposing || followsKey(event);
    edited = undefined;
    if (isEdit || !field.matches('input:read-write') || field.matches(PICKED) || !field.value) return;
    // A password manager's events are untrusted like the page's own, so untrusted ones count only in login forms.
    if (event.isTrusted || typing.isSecret(field) || field.form?.querySelector('[type=password]'))
      typing.fill(field);
  });

  // A `change` event does not leave its shadow root, so each root needs a listener.
  watcher.tree.listen('change', (event) => {
    const field = event.target;
    if (!event.isTrusted || !(field instanceof Element)) return;
    if (field instanceof HTMLSelectElement) {
      const names = [...field.selectedOptions].map((option) => nameOfOption(field, option));
      const option = field.multiple ? names : names[0];
      if (option !== undefined) watcher.report({ kind: 'select', from: watcher.placeOf(field), option });
    } else if (field instanceof HTMLInputElement && field.files?.length)
      watcher.report({ kind: 'upload', to: watcher.placeOf(field), files: watcher.keepFiles(field.files) });
    else if (field.matches(PICKED) && !followsKey(event)) watcher.report({ kind: 'missed', what: 'picker' });
  });
}

/** An option's text, unless an earlier option has the same. */
function nameOfOption({ options }: HTMLSelectElement, option: HTMLOptionElement): string {
  return optionNamed([...options], option.label.trim()) === option ? option.label.trim() : option.value;
}
