import type { Tree } from '../document/tree.js';
import { isVisible } from '../inspection/locate.js';
import { installedIn, type Matches } from '../install/installed.js';
import type { Doubt, Phrase, Query, Target } from '../protocol.js';
import { fieldOf, labelsOf, namingTextsOf, shownTextsOf, TEST_IDS, withAria } from './names.js';
import { innermost, isInside, likeliest, withoutTwins } from './twins.js';
import { closest, OTHER_CASE, SAME, tidy, WHOLE_WORDS } from './words.js';

const NONE: Matches = { visible: [], hidden: [], looseness: SAME };

/** Finds a target in this document, and then in its same-origin frames. */
export function matchesFor(tree: Tree, target: Target): Matches {
  const each = { ...target, nth: undefined };
  let matches = inDocument(tree, each);
  for (const frame of tree.all<HTMLIFrameElement>('iframe, frame').filter(isVisible)) {
    const inner = installedIn(frame.contentWindow)?.main.matchesFor(targetInside(tree, frame, each)) ?? NONE;
    if (matches.visible.length === 0) matches = { ...inner, hidden: [...matches.hidden, ...inner.hidden] };
    else if (inner.looseness === matches.looseness && inner.isBySelector === matches.isBySelector)
      matches = { ...matches, visible: [...matches.visible, ...inner.visible] };
  }
  return nthOf(matches, target);
}

/** The element that a step takes, and whether others fit as well. */
export function choiceAmong(
  { visible, hidden, isBySelector }: Matches,
  { takesText }: Target,
): { element: Element | undefined; doubt: Doubt | undefined } {
  const [first, ...rivals] = isBySelector ? visible.slice(0, 1) : likeliest(visible, takesText);
  const field = first && takesText ? fieldOf(first) : undefined;
  const doubt = rivals.length > 0 ? { count: rivals.length + 1, nth: visible.indexOf(first!) } : undefined;
  return { element: field && isVisible(field) ? field : (first ?? hidden[0]), doubt };
}

export function elementFor(tree: Tree, target: Target): Element | undefined {
  return choiceAmong(matchesFor(tree, target), target).element;
}

/** The target as a frame must look for it: without the `within` that the frame itself is in. */
export function targetInside(tree: Tree, frame: Element, target: Target): Target {
  if (isPhrase(target) || !target.within) return target;
  const holdsFrame = scopesOf(tree, target.within).some((scope) => scope === frame || isInside(frame, scope));
  return { ...target, within: holdsFrame ? undefined : targetInside(tree, frame, target.within) };
}

/** The elements that a target's own fields are tested on. */
export function candidatesFor(tree: Tree, target: Target): Element[] {
  const { css = '*', within } = isPhrase(target) ? ({} as Query) : target;
  if (!isSelector(css)) return [];
  const all =
    tree.roots().length === 1 ? tree.all(css) : inOrder(tree, document).filter((each) => each.matches(css));
  const scopes = within && scopesOf(tree, within);
  return scopes ? all.filter((element) => scopes.some((scope) => isInside(element, scope))) : all;
}

export function isPhrase(target: Target): target is Phrase {
  return 'mayBePart' in target;
}

export function isSelector(selector: string): boolean {
  try {
    return !document.createDocumentFragment().querySelector(selector);
  } catch {
    return false;
  }
}

/** Like `matchesFor`, but leaves frames out. */
export function matchesInDocument(tree: Tree, target: Target): Matches {
  return nthOf(inDocument(tree, target), target);
}

function inDocument(tree: Tree, target: Target): Matches {
  return isPhrase(target) ? byPhrase(tree, target) : byQuery(tree, target);
}

function nthOf(matches: Matches, target: Target): Matches {
  const nth = isPhrase(target) ? undefined : target.nth;
  if (nth === undefined) return matches;
  const pick = (elements: Element[]): Element[] => elements.slice(nth, nth + 1 || undefined);
  return { ...matches, visible: pick(matches.visible), hidden: pick(matches.hidden) };
}

/** An element with `display: contents` has no box, and may still hold visible ones. */
function scopesOf(tree: Tree, within: Target): Element[] {
  const { visible, hidden } = matchesInDocument(tree, within);
  return visible.length > 0 ? visible : hidden;
}

/** Every element, with the content of a shadow root straight after its host. */
function inOrder(tree: Tree, root: ParentNode): Element[] {
  return [...root.querySelectorAll('*')].flatMap((element) => {
    const shadow = tree.shadowRootOf(element);
    return shadow ? [element, ...inOrder(tree, shadow)] : [element];
  });
}

function byPhrase(tree: Tree, phrase: Phrase): Matches {
  const { selector, text, mayBePart } = phrase;
  const selected = selector !== undefined && isSelector(selector) ? tree.all(selector) : [];
  const bySelector = {
    visible: selected.filter(isVisible),
    hidden: selected,
    looseness: SAME,
    isBySelector: true,
  };
  // Try a capitalised word as text first: "Menu" and "Details" are also tag names, but people write those in lower case.
  const isWord = /^[A-Z][a-z]+$/.test(text ?? '');
  if (text === undefined || (!isWord && bySelector.visible.length > 0)) return bySelector;
  const shown = byText(tree, candidatesFor(tree, phrase), phrase, mayBePart ? WHOLE_WORDS : OTHER_CASE);
  return shown.visible.length > 0 ? shown : bySelector;
}

/** The innermost elements that show the text. */
function byText(
  tree: Tree,
  candidates: Element[],
  { text = '', takesAll }: Target,
  loosest: number,
): Matches {
  // Reading what an element shows is slow, so most are ruled out by their markup.
  const squeezed = (each: string | null): string => tidy(each).replaceAll(' ', '').toLowerCase();
  const wanted = squeezed(text);
  const mayShow = (element: Element): boolean =>
    [element.textContent, ...namingTextsOf(element)].some((each) => squeezed(each).includes(wanted));
  const showing = candidates.filter((element) => mayShow(element) && isVisible(element));
  const { items, looseness } = closest(showing, textsOf, text, loosest);
  return {
    visible: takesAll ? innermost(items) : withoutTwins(tree, innermost(items)),
    hidden: [],
    looseness,
  };
}

function textsOf(element: Element): string[] {
  return [...shownTextsOf(element), ...namingTextsOf(element)];
}

function byQuery(tree: Tree, query: Query): Matches {
  const { css, role, label, placeholder, testId, text, exact, takesAll } = query;
  const loosest = exact ? SAME : WHOLE_WORDS;
  let candidates = candidatesFor(tree, query);
  const isNamed = [role, label, placeholder, testId].some((each) => each !== undefined);
  if (!isNamed && css === undefined) return byText(tree, candidates, query, loosest);

  if (testId !== undefined)
    candidates = candidates.filter((each) => TEST_IDS.some((name) => each.getAttribute(name) === testId));
  if (role !== undefined)
    candidates = withAria(({ getAriaRole }) => candidates.filter((each) => getAriaRole(each) === role));
  if (label !== undefined) candidates = candidates.filter((each) => labelsOf(each).length > 0);
  const isShown = (element: Element): boolean =>
    isVisible(standInFor(element)) &&
    (role === undefined || takesAll || !element.closest('[aria-hidden=true]'));
  // An element without a box may still have content that shows.
  const needsNoBox = takesAll && [role, label, placeholder, text].every((each) => each === undefined);
  const { items, looseness } = withTexts(
    needsNoBox ? candidates : candidates.filter(isShown),
    query,
    loosest,
  );
  const isBySelector = !isNamed && text === undefined;
  const visible = isBySelector || takesAll ? items : withoutTwins(tree, items.map(standInFor));
  const unseen = items.length > 0 ? [] : candidates.filter((each) => !isVisible(each));
  return { visible, hidden: withTexts(unseen, query, loosest).items, looseness, isBySelector };
}

/** Keeps the elements that match each text of a query. */
function withTexts(elements: Element[], query: Query, loosest: number): ReturnType<typeof closest<Element>> {
  let kept = { items: elements, looseness: SAME };
  const keep = (wanted: string | undefined, read: (element: Element) => string[]): void => {
    if (wanted === undefined) return;
    const { items, looseness } = closest(kept.items, read, wanted, loosest);
    // An outer row or list item has all the words of an inner one.
    kept = { items: innermost(items), looseness: Math.max(looseness, kept.looseness) };
  };
  if (query.name !== undefined)
    withAria(({ getElementAccessibleName }) =>
      keep(query.name, (each) => [tidy(getElementAccessibleName(each, query.takesAll || !isVisible(each)))]),
    );
  keep(query.label, labelsOf);
  keep(query.placeholder, (each) => [tidy(each.getAttribute('placeholder') ?? each.ariaPlaceholder)]);
  // Beside other fields, a text says what the element holds, and one that holds more is as good a match.
  if (query.text !== undefined) {
    const holdsText = (each: Element): boolean =>
      closest([each], textsOf, query.text!, loosest).items.length > 0;
    kept.items = innermost(kept.items.filter(holdsText));
  }
  return kept;
}

/** Pages often hide a checkbox or a radio button, and draw its label in its place. */
function standInFor(element: Element): Element {
  if (!element.matches('input:is([type=checkbox], [type=radio])')) return element;
  const { width, right } = element.getBoundingClientRect();
  const isDrawn = isVisible(element) && width > 1 && right > 0;
  return (isDrawn ? undefined : [...(element as HTMLInputElement).labels!].find(isVisible)) ?? element;
}
