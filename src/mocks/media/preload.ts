/** Means "auto", spelt so that it is told from a value that the page sets meanwhile. */
const RAISED = 'aUto';
const ownValues = new WeakMap<Element, string | null>();

/**
 * If a video starts to load with `preload="metadata"`, which is the default, Chrome says that it has a picture
 * and decodes one only some time after it is first needed.
 */
export function raisePreload(element: HTMLMediaElement): void {
  if (element.preload !== 'metadata') return;
  ownValues.set(element, element.getAttribute('preload'));
  element.setAttribute('preload', RAISED);
}

export function restorePreload(element: HTMLMediaElement): void {
  const own = ownValues.get(element);
  if (own === undefined || element.getAttribute('preload') !== RAISED) return;
  if (own === null) element.removeAttribute('preload');
  else element.setAttribute('preload', own);
}
