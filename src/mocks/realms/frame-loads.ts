import type { Clock } from '../clock/clock.js';
import { ANY_FILE } from '../network/loading.js';
import { NO_LIMIT, tooSlow } from '../clock/limits.js';
import { installedIn } from '../install/installed.js';
import type { Tree } from '../document/tree.js';
import { endpointOf } from '../network/urls.js';

type FrameElement = HTMLIFrameElement | HTMLObjectElement | HTMLEmbedElement;

const FRAMES = 'iframe, frame, object, embed';
const SOURCE_ATTRIBUTES = ['src', 'srcdoc', 'data'];
/** How long a loaded frame has to announce that it runs the mocks. */
const JOINING_MS = 300;

/** Keeps time still while a frame loads, and warns of one whose document never joined the clock. */
export function holdForFrames(
  clock: Clock,
  tree: Tree,
  hasJoined: (frame: Window) => boolean,
): { onJoining(inner: Window): void; onLeaving(inner: Window, wasBlank?: boolean): void } {
  const frames = tree.cachedQuery<FrameElement>(FRAMES);
  const requested = new WeakMap<Element, string>();
  const loaded = new WeakMap<Element, string>();
  const sourceOf = (frame: Element): string =>
    SOURCE_ATTRIBUTES.map((name) => frame.getAttribute(name) ?? '').join('');
  const nameOf = (frame: Element): string =>
    frame.hasAttribute('srcdoc') ? 'with a srcdoc' : endpointOf(sourceOf(frame));
  const joining = new WeakMap<Window, () => void>();
  const markLoaded = ({ target }: Event): unknown =>
    target instanceof Element && loaded.set(target, sourceOf(target));
  tree.listen('load', markLoaded);
  tree.listen('error', markLoaded);
  tree.listen('load', ({ target }) => {
    const inner = (target as HTMLIFrameElement).contentWindow;
    if (!inner) return;
    // A document that takes over the frame's first, blank window gets no preload script of its own.
    installedIn(inner)?.rejoin();
    if (hasJoined(inner)) return;
    const joined = new Promise<void>((resolve) => joining.set(inner, resolve));
    const warning = tooSlow(`The frame ${nameOf(target as Element)}`);
    clock.hold(joined, { ms: JOINING_MS, code: 'slow-load', warning, warnsOnlyIfLate: true });
  });

  const holdForLoad = (frame: FrameElement, isBack = (): boolean => false): void => {
    requested.set(frame, sourceOf(frame));
    loaded.delete(frame);
    const hasEnded = (): boolean => !frame.isConnected || loaded.has(frame) || isBack();
    const limit = clock.limits.forLoad(() => {
      // Count the frame as loaded, so that `layout` still warns if it has not joined the clock.
      loaded.set(frame, sourceOf(frame));
      return tooSlow(`The frame ${nameOf(frame)}`);
    });
    clock.loads.add({ url: ANY_FILE, ended: clock.limits.until(hasEnded, NO_LIMIT), limit });
  };
  const holdForNew = (): void => {
    for (const frame of frames()) {
      const source = sourceOf(frame);
      const isLazy = frame.getAttribute('loading') === 'lazy';
      const isObject = !/^i?frame$/.test(frame.localName);
      if (!source || isLazy || isObject || requested.get(frame) === source || loaded.get(frame) === source)
        continue;
      holdForLoad(frame);
    }
  };
  tree.onChange((records) => {
    const mayAddFrame = records.some(
      ({ type, attributeName }) => type === 'childList' || SOURCE_ATTRIBUTES.includes(attributeName ?? ''),
    );
    if (mayAddFrame && document.readyState === 'complete') queueMicrotask(holdForNew);
  });

  clock.add({
    layout(shown) {
      if (!shown) return;
      for (const frame of frames()) {
        const inner = 'contentWindow' in frame ? frame.contentWindow : null;
        if (!inner || !loaded.get(frame) || hasJoined(inner) || !frame.checkVisibility()) continue;
        clock.warn(
          'real-time-frame',
          `The frame ${nameOf(frame)} cannot run the mock clock, so anything that moves in it runs in real time.`,
        );
      }
    },
  });
  return {
    onJoining: (inner) => joining.get(inner)?.(),
    onLeaving(inner, wasBlank) {
      for (const frame of frames()) {
        if (!('contentWindow' in frame) || frame.contentWindow !== inner) continue;
        // In Firefox, a frame's first, blank document can say goodbye after the next document's load event.
        if (!(wasBlank && loaded.get(frame))) holdForLoad(frame, () => hasJoined(inner));
      }
    },
  };
}
