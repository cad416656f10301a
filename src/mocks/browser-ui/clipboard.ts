import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { askProxy } from '../network/proxy-calls.js';
import { globalNamed, patchMethod } from '../patch.js';
import type { MockConfig } from '../protocol.js';
import type { Copied } from '../proxy-protocol.js';
import { onDefault } from '../steps/events.js';
import { focusedElement } from '../steps/focus.js';

const COMMANDS: Record<string, string | undefined> = { c: 'copy', x: 'cut', v: 'paste' };
const { execCommand } = Document.prototype;
const { arrayBuffer } = Blob.prototype;

/**
 * Gives the recording a clipboard of its own, which the proxy keeps for all its documents. The browser's may be the
 * user's, is shared with the browser's next recording, and is refused to scripts in some browsers.
 */
export function mockClipboard(clock: Clock, tree: Tree, config: MockConfig): void {
  let last: Promise<unknown> = Promise.resolve();
  /** In turn, so that a read gets what the write before it has put there. */
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> => {
    const done = last.then(work);
    clock.hold((last = done.catch(() => {})));
    return done;
  };
  const read = async (): Promise<Copied> => (await askProxy<Copied>(config, 'clipboard', null)) ?? {};
  const write = (copied: Copied | (() => Promise<Copied>)): Promise<void> =>
    inTurn(
      async () =>
        void (await askProxy(config, 'clipboard', typeof copied === 'function' ? await copied() : copied)),
    );

  const copy = (command: string): boolean => {
    const [transfer, field] = [new DataTransfer(), focusedElement(tree)];
    const isDefault = dispatch(command, field, transfer);
    const copied = isDefault
      ? selectionIn(field)
      : Object.fromEntries(transfer.types.map((type) => [type, transfer.getData(type)]));
    if (Object.keys(copied).length > 0) void write(copied);
    if (isDefault && command === 'cut' && copied['text/plain']) execCommand.call(document, 'delete');
    return true;
  };
  const paste = (copied: Copied, isPlain: boolean): void => {
    const [transfer, field] = [new DataTransfer(), focusedElement(tree)];
    for (const [type, data] of Object.entries(copied)) {
      if (isBinary(type))
        transfer.items.add(new File([blobOf(type, data)], `image.${type.slice('image/'.length)}`, { type }));
      else if (!isPlain || type === 'text/plain') transfer.setData(type, data);
    }
    if (!dispatch('paste', field, transfer) || !field?.matches(':read-write')) return;
    const [text, html] = [transfer.getData('text/plain'), transfer.getData('text/html')];
    const before = new InputEvent('beforeinput', { inputType: 'insertFromPaste', data: text, ...BUBBLING });
    if (!field.dispatchEvent(Object.defineProperty(before, 'dataTransfer', { value: transfer }))) return;
    const isRich =
      html !== '' &&
      (field as HTMLElement).contentEditable !== 'plaintext-only' &&
      (field as HTMLElement).isContentEditable;
    if (isRich || text)
      execCommand.call(document, isRich ? 'insertHTML' : 'insertText', false, isRich ? html : text);
  };

  onDefault<KeyboardEvent>(tree, 'keydown', (event) => {
    const command = (event.ctrlKey || event.metaKey) && !event.altKey && COMMANDS[event.key.toLowerCase()];
    if (!command) return;
    event.preventDefault();
    if (command === 'paste') void inTurn(async () => paste(await read(), event.shiftKey));
    else copy(command);
  });
  patchMethod(Document.prototype, 'execCommand', (_document, original, ...args) =>
    /^(copy|cut)$/i.test(args[0]) ? copy(args[0].toLowerCase()) : original(...args),
  );

  const clipboard = globalNamed<Clipboard>('Clipboard.prototype');
  patchMethod(clipboard, 'writeText', (_clipboard, _original, text) => write({ 'text/plain': String(text) }));
  patchMethod(clipboard, 'readText', () => inTurn(async () => (await read())['text/plain'] ?? ''));
  patchMethod(clipboard, 'write', async (_clipboard, _original, [item]) => {
    // The page's own promises are not waited for with the clock held, since they may need page time.
    const blobs = await Promise.all(
      (item?.types ?? []).map(async (type) => [type, await item!.getType(type)] as const),
    );
    await write(async () =>
      Object.fromEntries(
        await Promise.all(blobs.map(async ([type, blob]) => [type, await textOf(type, blob)] as const)),
      ),
    );
  });
  patchMethod(clipboard, 'read', async () => {
    const entries = Object.entries(await inTurn(read)).filter(([type]) =>
      /^(text\/(plain|html)$|image\/|web )/.test(type),
    );
    const blobs = entries.map(([type, data]) => [type, blobOf(type, data)] as const);
    return blobs.length > 0 ? [new ClipboardItem(Object.fromEntries(blobs))] : [];
  });
}

const BUBBLING = { bubbles: true, cancelable: true, composed: true };

/** Returns false if the page has taken the command over. */
function dispatch(type: string, field: Element | undefined, transfer: DataTransfer): boolean {
  const selected = getSelection()?.anchorNode;
  const around = selected instanceof Element ? selected : selected?.parentElement;
  const target =
    field && field !== document.body ? field : (around ?? document.body ?? document.documentElement);
  // Set afterwards, because Firefox's constructor ignores it.
  return target.dispatchEvent(
    Object.defineProperty(new ClipboardEvent(type, BUBBLING), 'clipboardData', { value: transfer }),
  );
}

function selectionIn(field: Element | undefined): Copied {
  if (field instanceof HTMLInputElement && field.type === 'password') return {};
  const selection = getSelection();
  if (field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement) {
    // Fields such as `email` do not tell their selection.
    const text =
      field.selectionStart === null
        ? String(selection) || field.value
        : field.value.slice(field.selectionStart, field.selectionEnd!);
    if (text) return { 'text/plain': text };
  }
  if (!selection || selection.isCollapsed) return {};
  const holder = document.implementation.createHTMLDocument().body;
  holder.append(selection.getRangeAt(0).cloneContents());
  return { 'text/plain': String(selection), 'text/html': holder.innerHTML };
}

function isBinary(type: string): boolean {
  return type.startsWith('image/');
}

/** A picture is kept with one character for each byte. */
async function textOf(type: string, blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await arrayBuffer.call(blob));
  return isBinary(type)
    ? Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')
    : new TextDecoder().decode(bytes);
}

function blobOf(type: string, data: string): Blob {
  const content = isBinary(type) ? Uint8Array.from(data, (byte) => byte.charCodeAt(0)) : data;
  return new Blob([content], { type: type.replace(/^web /, '') });
}
