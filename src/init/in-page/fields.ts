import type { Typing } from './typing.js';
import type { Watcher } from './watcher.js';

const PICKED =
  'input:is([type=color], [type=date], [type=time], [type=month], [type=week], [type=datetime-local])';
/** A change this soon after a key came from that key. */
const KEY_EFFECT_MS = 100;

/** Reports what changes a field without keys: autofill, a choice, or files. */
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
    // A password manager's events are not trusted, but neither are the page's own.
    if (event.isTrusted || typing.isSecret(field) || field.form?.querySelector('[type=password]'))
      typing.fill(field);
  });

  // It does not leave a shadow root, so each root listens.
  watcher.tree.listen('change', (event) => {
    const field = event.target;
    if (!event.isTrusted || !(field instanceof Element)) return;
    if (field instanceof HTMLSelectElement && field.selectedOptions[0])
      watcher.report({
        kind: 'select',
        from: watcher.placeOf(field),
        option: field.selectedOptions[0].label.trim(),
      });
    else if (field instanceof HTMLInputElement && field.files?.length)
      watcher.report({
        kind: 'upload',
        to: watcher.placeOf(field),
        files: [...field.files].map(({ name }) => name),
      });
    else if (field.matches(PICKED) && !followsKey(event)) watcher.report({ kind: 'missed', what: 'picker' });
  });
}
