import type { Clock } from '../clock/clock.js';
import type { Turns } from '../clock/turns.js';
import { globalNamed, patchMethod } from '../patch.js';
import { readWhole } from './requests.js';

const BODY_READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];

/** Natives that answer with a promise after work on another thread. */
const PROMISED: Record<string, string[]> = {
  '': ['createImageBitmap'],
  'Blob.prototype': ['arrayBuffer', 'bytes', 'text'],
  'BaseAudioContext.prototype': ['decodeAudioData'],
  'Cache.prototype': ['add', 'addAll', 'delete', 'keys', 'match', 'matchAll', 'put'],
  'CacheStorage.prototype': ['delete', 'has', 'keys', 'match', 'open'],
  'Clients.prototype': ['claim', 'get', 'matchAll'],
  'ServiceWorkerGlobalScope.prototype': ['skipWaiting'],
  'Clipboard.prototype': ['write', 'writeText'],
  'CookieStore.prototype': ['delete', 'get', 'getAll', 'set'],
  'CSSStyleSheet.prototype': ['replace'],
  'FileSystemDirectoryHandle.prototype': ['getDirectoryHandle', 'getFileHandle', 'removeEntry'],
  'FileSystemFileHandle.prototype': ['createSyncAccessHandle', 'createWritable', 'getFile'],
  'FileSystemWritableFileStream.prototype': ['close', 'write'],
  'GPU.prototype': ['requestAdapter'],
  'GPUAdapter.prototype': ['requestDevice'],
  'GPUBuffer.prototype': ['mapAsync'],
  'GPUDevice.prototype': ['createComputePipelineAsync', 'createRenderPipelineAsync'],
  'IDBFactory.prototype': ['databases'],
  'MediaCapabilities.prototype': ['decodingInfo'],
  'MediaDevices.prototype': ['enumerateDevices'],
  'Navigator.prototype': ['getBattery'],
  'NavigatorUAData.prototype': ['getHighEntropyValues'],
  'Permissions.prototype': ['query'],
  'Request.prototype': BODY_READERS,
  'ServiceWorkerContainer.prototype': ['getRegistration', 'getRegistrations'],
  'StorageManager.prototype': ['estimate', 'getDirectory', 'persisted'],
  VideoDecoder: ['isConfigSupported'],
  'VideoDecoder.prototype': ['flush'],
  'Worklet.prototype': ['addModule'],
  'FontFace.prototype': ['load'],
  'FontFaceSet.prototype': ['load'],
  'ImageDecoder.prototype': ['decode'],
  'OfflineAudioContext.prototype': ['startRendering'],
  'OffscreenCanvas.prototype': ['convertToBlob'],
  'Response.prototype': BODY_READERS,
  'SubtleCrypto.prototype': [
    ...['decrypt', 'deriveBits', 'deriveKey', 'digest', 'encrypt', 'exportKey'],
    ...['generateKey', 'importKey', 'sign', 'unwrapKey', 'verify', 'wrapKey'],
  ],
  WebAssembly: ['compile', 'compileStreaming', 'instantiate', 'instantiateStreaming'],
};

/** Makes decoding, compiling, storage and messages take no page time, however slow the machine. */
export function mockBackgroundWork(clock: Clock, turns: Turns): void {
  const hold = (name: string, work: Promise<unknown>): void =>
    clock.hold(work, { warning: `${name}() took too long, so the page's clock went on without it.` });

  for (const [path, names] of Object.entries(PROMISED)) {
    for (const name of names) {
      patchMethod(globalNamed(path), name, (owner, original, ...args) => {
        if (path === 'Response.prototype') readWhole.add(owner);
        const result = original(...args) as Promise<unknown>;
        hold(name, result);
        // These take a promise, whose own work must come first.
        const take = (): Promise<unknown> => turns.take(result);
        return name.endsWith('Streaming') ? Promise.resolve(args[0]).then(take, take) : take();
      });
    }
  }

  const untilEvent: Array<[string, string[], string[]]> = [
    [
      'FileReader.prototype',
      ['readAsArrayBuffer', 'readAsBinaryString', 'readAsDataURL', 'readAsText'],
      ['loadend'],
    ],
    ['IDBFactory.prototype', ['open', 'deleteDatabase'], ['success', 'error', 'blocked']],
    ['IDBDatabase.prototype', ['transaction'], ['complete', 'abort']],
  ];
  for (const [path, names, events] of untilEvent) {
    for (const name of names) {
      patchMethod(globalNamed(path), name, (owner, original, ...args) => {
        const result = original(...args);
        hold(name, nextEvent((result ?? owner) as EventTarget, events));
        return result;
      });
    }
  }

  patchMethod(
    globalNamed<HTMLCanvasElement>('HTMLCanvasElement.prototype'),
    'toBlob',
    (_canvas, original, callback, ...rest) => {
      let done: BlobCallback = () => {};
      original((blob) => done(blob), ...rest);
      const made = new Promise<Blob | null>((resolve) => (done = resolve));
      hold('toBlob', made);
      void turns.take(made).then((blob) => clock.invoke(() => callback(blob)));
    },
  );
}

/** The events with which an element's load ends. */
export const ENDINGS = ['load', 'error'];

/** Resolves at the first of these events. */
export function nextEvent(target: EventTarget, types: readonly string[]): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      for (const type of types) target.removeEventListener(type, done);
      resolve();
    };
    for (const type of types) target.addEventListener(type, done);
  });
}
