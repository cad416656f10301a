import type { Clock } from '../clock/clock.js';
import { nameOf } from '../inspection/locate.js';
import type { Tree } from '../document/tree.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { OfferedFile } from '../protocol.js';
import { dispatchChange, onDefault } from '../steps/events.js';
import type { OptionList } from './option-list.js';
import { dropDownAround, showSelect } from './selects.js';
import { hasSuggestions } from './suggestions.js';

const DATE_TYPES = /^(date|time|datetime-local|month|week)$/;
/** The icon that opens a date's picker is at the field's right end. */
const ICON_PIXELS = 26;
const { addEventListener } = EventTarget.prototype;

/**
 * Keeps the browser's own pickers and menus closed, because they can hang it and are never captured. A file chooser gets
 * the files of an `upload` step.
 */
export class Pickers {
  private offered: File[] | undefined;

  constructor(
    private readonly clock: Clock,
    tree: Tree,
    list: OptionList,
    showSuggestions: (field: HTMLInputElement) => void,
  ) {
    const refuse = (event: Event, input: HTMLInputElement): void => (
      event.preventDefault(),
      this.open(input)
    );
    const onClick = (event: MouseEvent, input: Element): void => {
      if (!(input instanceof HTMLInputElement)) return;
      const isOnIcon =
        event.isTrusted &&
        DATE_TYPES.test(input.type) &&
        event.clientX > input.getBoundingClientRect().right - ICON_PIXELS;
      if (/^(file|color)$/.test(input.type) || isOnIcon) refuse(event, input);
      // An open picker would take the keys that are meant for the field.
      else if (clock.quirks.opensDatePickerOnAnyClick && DATE_TYPES.test(input.type)) event.preventDefault();
    };
    onDefault(tree, 'click', onClick, true);
    onDefault<KeyboardEvent>(tree, 'keydown', (event, input) => {
      const opens = event.key === ' ' || event.key === 'F4' || (event.altKey && event.key === 'ArrowDown');
      if (opens && input instanceof HTMLInputElement && DATE_TYPES.test(input.type)) refuse(event, input);
    });
    onDefault(tree, 'contextmenu', (event) => {
      event.preventDefault();
      clock.warn('missing-browser-ui', "The browser's own context menu cannot be shown in the video.");
    });
    // A page often clicks a file input that it never adds to the document.
    for (const name of ['click', 'dispatchEvent']) {
      patchMethod(globalNamed('HTMLInputElement.prototype'), name, (owner, original, ...args) => {
        const input = owner as unknown as HTMLInputElement;
        if (!input.isConnected)
          addEventListener.call(
            input,
            'click',
            (event) => event.defaultPrevented || onClick(event as MouseEvent, input),
            { once: true },
          );
        return original(...args);
      });
    }
    patchMethod(HTMLInputElement.prototype, 'showPicker', (input) =>
      hasSuggestions(input) ? showSuggestions(input) : this.open(input),
    );
    patchMethod(HTMLSelectElement.prototype, 'showPicker', (select, original) =>
      dropDownAround(select) ? showSelect(list, select) : original(),
    );
    patchMethod(globalNamed(''), 'showOpenFilePicker', () => {
      const files = this.take('The page');
      if (!files) return Promise.reject(new DOMException('The user aborted a request.', 'AbortError'));
      return Promise.resolve(
        files.map((file) => ({ kind: 'file', name: file.name, getFile: () => Promise.resolve(file) })),
      );
    });
  }

  /** Supplies the files for the next file chooser that opens. */
  offer(files: OfferedFile[]): void {
    const bytesOf = (base64: string): Uint8Array<ArrayBuffer> =>
      Uint8Array.from(atob(base64), (each) => each.charCodeAt(0));
    this.offered = files.map(({ name, type, base64 }) => new File([bytesOf(base64)], name, { type }));
  }

  /** Gives the files to an element, if no chooser has taken them. Returns what went wrong, if anything. */
  deliver(element: Element): string | undefined {
    const files = this.offered;
    this.offered = undefined;
    if (!files) return undefined;
    const input = (element as HTMLLabelElement).control ?? element;
    if (input instanceof HTMLInputElement && input.type === 'file')
      return input.disabled ? 'it is disabled' : void this.fill(input, files);
    const { x, y, width, height } = element.getBoundingClientRect();
    const init = {
      bubbles: true,
      cancelable: true,
      composed: true,
      clientX: x + width / 2,
      clientY: y + height / 2,
    };
    const dataTransfer = transferOf(files);
    // Set `dataTransfer` afterwards, because Firefox's constructor would hide the files.
    const send = (type: string): boolean =>
      element.dispatchEvent(
        Object.defineProperty(new DragEvent(type, init), 'dataTransfer', { value: dataTransfer }),
      );
    send('dragenter');
    const isAccepted = !send('dragover');
    send(isAccepted ? 'drop' : 'dragleave');
    return isAccepted ? undefined : 'it is no file input, opens no file chooser and takes no drop';
  }

  private open(input: HTMLInputElement): void {
    if (input.type !== 'file')
      return this.clock.warn(
        'missing-browser-ui',
        `The browser's own picker for ${nameOf(input)} cannot be shown in the video. Type its value, or set it with an eval step.`,
      );
    const files = this.take(nameOf(input));
    if (files) this.clock.hold(this.clock.host.nextTask().then(() => this.fill(input, files)));
  }

  private take(asker: string): File[] | undefined {
    const files = this.offered;
    this.offered = undefined;
    if (files) this.clock.note({ effect: 'files' });
    else
      this.clock.warn(
        'missing-browser-ui',
        `${asker} opened a file picker, which cannot be shown in the video. Use an upload step.`,
      );
    return files;
  }

  private fill(input: HTMLInputElement, files: File[]): void {
    if (files.length > 1 && !input.multiple)
      this.clock.warn(
        'step-incomplete',
        `${nameOf(input)} takes one file, so it got only the first of the upload.`,
      );
    input.files = transferOf(input.multiple ? files : files.slice(0, 1)).files;
    dispatchChange(input);
  }
}

function transferOf(files: File[]): DataTransfer {
  const transfer = new DataTransfer();
  for (const file of files) transfer.items.add(file);
  return transfer;
}
