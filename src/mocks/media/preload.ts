import { patchAccessor, patchMethod } from '../patch.js';

/** Means "auto". The odd spelling distinguishes it from a value that the page sets in the meantime. */
const RAISED = 'aUto';
const { getAttribute, setAttribute, removeAttribute } = Element.prototype;
/** The page's own value, for each element whose attribute is raised. */
const ownValues = new WeakMap<Element, string | null>();

/**
 * Sets `preload` to "auto" while a video starts to load. With the default of "metadata", Chrome claims to have a picture
 * but decodes one only some time after it is first needed.
 */
export function raisePreload(element: HTMLMediaElement): void {
  if (element.preload !== 'metadata' || element.autoplay || !element.paused || element.readyState > 0) return;
  ownValues.set(element, getAttribute.call(element, 'preload'));
  setAttribute.call(element, 'preload', RAISED);
}

/** Returns true if the attribute had been raised. */
export function restorePreload(element: HTMLMediaElement): boolean {
  const own = ownValues.get(element);
  ownValues.delete(element);
  if (own === undefined || getAttribute.call(element, 'preload') !== RAISED) return false;
  if (own === null) removeAttribute.call(element, 'preload');
  else setAttribute.call(element, 'preload', own);
  return true;
}

/** Hides the raised attribute from scripts, because a hydrating framework reports any attribute that it did not expect. */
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
