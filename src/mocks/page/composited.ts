import { isVisible } from './locate.js';
import type { Tree } from './tree.js';

/** Reading every element's style is slow, so only some calls do. */
const CALLS_PER_SEARCH = 10;

/** Makes the function that names the effects in use which only a compositor draws. */
export function compositedEffectsIn(tree: Tree): () => string[] {
  let calls = 0;
  let hasBackdropFilter = false;
  const filtersBackdrop = (element: Element): boolean =>
    !/^(none|)$/.test(getComputedStyle(element).backdropFilter) && isVisible(element);
  return () => {
    if (calls++ % CALLS_PER_SEARCH === 0) hasBackdropFilter ||= tree.all('*').some(filtersBackdrop);
    const isInTransition =
      CSS.supports('selector(:active-view-transition)') &&
      document.querySelector(':root:active-view-transition');
    return [
      ...(hasBackdropFilter ? ['backdrop-filter'] : []),
      ...(isInTransition ? ['view transition'] : []),
    ];
  };
}
