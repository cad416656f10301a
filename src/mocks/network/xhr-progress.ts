import type { Clock } from '../clock/clock.js';
import { nativeAccessor, patchAccessor } from '../patch.js';
import type { Pieces, StreamMark } from './pieces.js';

const { dispatchEvent } = EventTarget.prototype;

/** An XHR whose body came over time. The browser's own progress is kept from the page. */
export interface Progress {
  /** Call this for each event that the browser sends about the body. */
  onNativeEvent(event: Event): void;
  /** True once the page has got the head, and is told that the body is loading. */
  isLoading: boolean;
  stop(): void;
}

/**
 * Returns a function that takes over an XHR's progress, once the page has its head. The page first gets one round of
 * events with nothing loaded. If it then looks at the partial answer, the pieces come at their page times, and `onPaced`
 * gets a promise for the end. If not, it reads the answer whole, which takes no page time.
 */
export function xhrPacer(
  clock: Clock,
  pieces: Pieces,
): (request: XMLHttpRequest, mark: StreamMark, onPaced: (ended: Promise<void>) => void) => Progress {
  /** How much of each answer the page may see, and whether it has looked. */
  const views = new WeakMap<EventTarget, { bytes: number; characters: number; isSeen: boolean }>();
  const nativeText = nativeAccessor(XMLHttpRequest.prototype, 'responseText');
  const nativeLoaded = nativeAccessor(ProgressEvent.prototype, 'loaded');

  for (const name of ['responseText', 'response'] as const) {
    const native = nativeAccessor(XMLHttpRequest.prototype, name);
    patchAccessor(XMLHttpRequest.prototype, name, {
      get(request) {
        const [value, view] = [native.get(request) as unknown, views.get(request)];
        if (!view) return value;
        view.isSeen = true;
        return isText(request) ? (value as string).slice(0, view.characters) : null;
      },
    });
  }
  patchAccessor(ProgressEvent.prototype, 'loaded', {
    get(event) {
      const view = event.target && views.get(event.target);
      if (view) view.isSeen = true;
      return nativeLoaded.get(event);
    },
  });

  return (request, mark, onPaced) => {
    const view = { bytes: 0, characters: 0, isSeen: mark.isAlwaysPaced || request.onprogress !== null };
    views.set(request, view);
    const total = Number(request.getResponseHeader('content-length'));
    let [arrived, onArrived] = [0, (): void => {}];
    const isCurrent = (): boolean => views.get(request) === view;
    const announce = (): void => {
      progress.isLoading = true;
      dispatchEvent.call(request, new Event('readystatechange'));
      const init = { loaded: view.bytes, total, lengthComputable: total > 0 };
      if (isCurrent()) dispatchEvent.call(request, new ProgressEvent('progress', init));
    };
    const show = async (bytes: number): Promise<void> => {
      while (isCurrent() && arrived < view.bytes + bytes)
        await new Promise<void>((resolve) => (onArrived = resolve));
      if (!isCurrent()) return;
      view.bytes += bytes;
      // The text is counted as UTF-8. In any other encoding, a few characters show a piece early or late.
      if (isText(request))
        view.characters = new TextEncoder().encodeInto(
          nativeText.get(request),
          new Uint8Array(view.bytes),
        ).read;
      announce();
    };
    const progress: Progress = {
      isLoading: false,
      onNativeEvent(event) {
        if (event instanceof ProgressEvent)
          arrived = event.type === 'progress' ? nativeLoaded.get(event) : Infinity;
        onArrived();
      },
      stop: () => void (isCurrent() && views.delete(request), onArrived()),
    };

    const start = (): void => {
      if (!isCurrent()) return;
      announce();
      if (!view.isSeen || !isCurrent()) return;
      onPaced(
        new Promise((resolve) =>
          pieces.follow(mark, (bytes) => (bytes === undefined ? resolve() : show(bytes))),
        ),
      );
    };
    clock.hold(clock.host.nextTask().then(start));
    return progress;
  };
}

function isText({ responseType }: XMLHttpRequest): boolean {
  return responseType === '' || responseType === 'text';
}
