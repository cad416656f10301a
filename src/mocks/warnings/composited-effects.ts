import type { Clock } from '../clock/clock.js';
import { isVisible } from '../inspection/locate.js';
import type { Tree } from '../document/tree.js';
import { focusedField } from '../rendering/caret.js';

/** Reading every element's style is slow, so it is done for only one picture in this many. */
const PICTURES_PER_SEARCH = 10;
const TYPED_INTO = ':read-write:not([type^=date i], [type=time i], [type=month i], [type=week i])';

/** Reports effects in use that only the compositor draws, if the capture route leaves those out. */
export function reportCompositedEffects(clock: Clock, tree: Tree): void {
  let [pictures, isRepainted, checkedAt, hasFoundFilter] = [0, false, -1, false];
  const filtersBackdrop = (element: Element): boolean =>
    !/^(none|)$/.test(getComputedStyle(element).backdropFilter) && isVisible(element);
  const report = (missingEffect: string): void => clock.note({ missingEffect });

  clock.add({
    events: ({ repaints = false }) => void (isRepainted = repaints),
    layout(shown) {
      if (!shown || !isRepainted) return;
      if (
        CSS.supports('selector(:active-view-transition)') &&
        document.querySelector(':root:active-view-transition')
      )
        report('view transition');
      const field = focusedField(tree);
      if (
        field?.matches(TYPED_INTO) &&
        isVisible(field) &&
        getComputedStyle(field).caretColor !== 'rgba(0, 0, 0, 0)'
      )
        report('text caret');
      if (hasFoundFilter || checkedAt === clock.now) return;
      checkedAt = clock.now;
      hasFoundFilter = pictures++ % PICTURES_PER_SEARCH === 0 && tree.all('*').some(filtersBackdrop);
      if (hasFoundFilter) report('backdrop-filter');
    },
  });
}
