import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import type { Tree } from '../document/tree.js';
import { endpointOf } from '../network/urls.js';

type Embedding = HTMLObjectElement | HTMLEmbedElement;

/** A load starts well within this time, and the recorder then waits for its request. A plug-in's load never starts. */
const START_MS = 1500;

/** Holds the clock while an `<object>` or an `<embed>` loads, which starts only once the element is laid out. */
export function holdForObjects(clock: Clock, tree: Tree): void {
  const elements = tree.cachedQuery<Embedding>('object, embed');
  const seen = new WeakMap<EventTarget, { source: string; end?: () => void }>();
  const holdForLoad = (element: Embedding): void => {
    const source = sourceOf(element);
    const ended = new Promise<void>((end) => seen.set(element, { source, end }));
    clock.hold(ended, {
      ms: START_MS,
      code: 'slow-load',
      warning: tooSlow(endpointOf(source)),
      warnsOnlyIfLate: true,
    });
  };
  const holdForNew = (): void => {
    if (document.readyState !== 'complete') return;
    for (const element of elements()) {
      const source = sourceOf(element);
      if (source && seen.get(element)?.source !== source && element.checkVisibility()) holdForLoad(element);
    }
  };
  const markEnded = ({ target }: Event): void => {
    if (!(target instanceof HTMLObjectElement || target instanceof HTMLEmbedElement)) return;
    seen.get(target)?.end?.();
    seen.set(target, { source: sourceOf(target) });
  };

  tree.listen('load', markEnded);
  tree.listen('error', (event) => (retryIfCutShort(event, tree) ? undefined : markEnded(event)));
  clock.add({ beforeMove: holdForNew, layout: holdForNew });
}

function sourceOf(element: Embedding): string {
  return element.getAttribute(element.localName === 'object' ? 'data' : 'src') ?? '';
}

/**
 * Chrome fails an `<object>` that is laid out before its end tag is parsed, and on a busy machine the parser can pause
 * anywhere. This hides that error from the page, and restarts the load once parsing is done.
 */
function retryIfCutShort(event: Event, tree: Tree): boolean {
  const object = event.target;
  const isCutShort =
    object instanceof HTMLObjectElement &&
    document.readyState === 'loading' &&
    !object.contentWindow &&
    isLastParsed(object);
  if (!isCutShort) return false;
  event.stopImmediatePropagation();
  tree.listenOnWindow('DOMContentLoaded', () => object.setAttribute('data', sourceOf(object)));
  return true;
}

function isLastParsed(node: Node): boolean {
  return !node.nextSibling && (!node.parentNode || isLastParsed(node.parentNode));
}
