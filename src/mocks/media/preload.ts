import { patchAccessor, patchMethod } from '../patch.js';

/** Means "auto", spelt so that it is told from a value that the page sets meanwhile. */
const RAISED = 'aUto';
const { getAttribute, setAttribute, removeAttribute } = Element.prototype;
/** The page's own value, for each element whose attribute is raised. */
const ownValues = new WeakMap<Element, string | null>();

/**
 * If a video starts to load with `preload="metadata"`, which is the default, Chrome says that it has a picture
 * and decodes one only some time after it is first needed.
 */
export function raisePreload(element: HTMLMediaElement): void {
  if (element.preload !== 'metadata' || element.autoplay || !element.paused || element.readyState > 0) return;
  ownValues.set(element, getAttribute.call(element, 'preload'));
  setAttribute.call(element, 'preload', RAISED);
}

/** Returns whether it was raised. */
export function restorePreload(element: HTMLMediaElement): boolean {
  const own = ownValues.get(element);
  ownValues.delete(element);
  if (own === undefined || getAttribute.call(element, 'preload') !== RAISED) return false;
  if (own === null) removeAttribute.call(element, 'preload');
  else setAttribute.call(element, 'preload', own);
  return true;
}

/** A framework that takes over a server's markup reports any attribute that it did not expect. */
export function hideRaisedPreload(): void {
  const { prototype } = HTMLVideoElement;
  const lowerForNow = (video: HTMLVideoElement): void => {
    if (restorePreload(video)) queueMicrotask(() => raisePreload(video));
  };
  for (const name of ['getAttribute', 'hasAttribute'] as const)
    patchMethod(prototype, name, (video, original, attribute) => (lowerForNow(video), original(attribute)));
  const attributes = Object.getOwnPropertyDescriptor(Element.prototype, 'attributes')!;
  Object.defineProperty(prototype, 'attributes', attributes);
  patchAccessor(prototype, 'attributes', {
    get: (video) => (lowerForNow(video), attributes.get!.call(video) as NamedNodeMap),
  });
}
