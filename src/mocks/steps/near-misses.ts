import type { Tree } from '../document/tree.js';
import { isVisible } from '../inspection/locate.js';
import type { NearMiss, Query, Target } from '../protocol.js';
import { candidatesFor, isPhrase } from './matches.js';
import { labelsOf, namingTextsOf, shownTextsOf, TEST_IDS, withAria } from './names.js';
import { tidy } from './words.js';

const LONGEST_TEXT = 80;

/** The texts in this document that a target which matches nothing may have been meant to name. */
export function nearMissesFor(tree: Tree, target: Target): NearMiss[] {
  const { name, label, placeholder, testId } = isPhrase(target) ? ({} as Query) : target;
  const visible = candidatesFor(tree, target).filter(isVisible);
  const textsOf = (element: Element): Array<string | null> => {
    if (label !== undefined) return labelsOf(element);
    if (placeholder !== undefined) return [element.getAttribute('placeholder')];
    if (testId !== undefined) return TEST_IDS.map((each) => element.getAttribute(each));
    const isShort = tidy(element.textContent).length <= LONGEST_TEXT;
    return [...(isShort ? shownTextsOf(element).slice(-1) : []), ...namingTextsOf(element)];
  };
  const misses: NearMiss[] =
    name === undefined
      ? [...new Set(visible.flatMap(textsOf))].map((text) => ({ text: tidy(text) }))
      : withAria(({ getAriaRole, getElementAccessibleName }) =>
          visible.flatMap((each) => {
            const role = getAriaRole(each);
            return role ? [{ role, text: tidy(getElementAccessibleName(each, false)) }] : [];
          }),
        );
  return misses.filter(({ text }) => text !== '' && text.length <= LONGEST_TEXT);
}
