import { clickPoint } from '../../mocks/inspection/locate.js';
import type { Tree } from '../../mocks/document/tree.js';
import type { Target } from '../../mocks/protocol.js';
import { elementFor } from '../../mocks/steps/matches.js';
import { TEST_IDS } from '../../mocks/steps/names.js';
import { tidy } from '../../mocks/steps/words.js';
import type { Where } from './actions.js';

const LONGEST_TEXT = 48;
/** Ids and classes that a framework generates, and classes that only describe a state. */
const GENERATED =
  /\d{3}|[^\w-]|^(?:radix|react|mui|ember|headlessui|downshift|css|sc|jsx|svelte|ng)[-\d]|^_|[-_](?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{5,}$/i;
const STATE = /(^|-)(active|hover(ed)?|focus(ed)?|selected|open|show|collapsed|checked|visible)$|^(is|has)-/;

/**
 * Names an element as a step's target, preferring names that are likely to survive a change to the page. Each candidate is
 * checked by looking it up as a step would. `isTaken` says whether an enclosing document has a match too.
 */
export function nameFor(
  element: Element,
  tree: Tree,
  isTaken: (target: Target) => boolean,
): Where | undefined {
  const finds = (target: Target): boolean => {
    const found = elementFor(tree, target);
    if (!found || isTaken(target)) return false;
    if (found === element) return true;
    const label = found.closest('label');
    const standsForIt =
      label?.control === element || (element.contains(found) && !isOtherControl(found, element));
    return standsForIt && clickPoint(found).obstacle === undefined;
  };
  const texts = textsOf(element).filter(
    (text) => text !== '' && text.length <= LONGEST_TEXT && /[\p{L}\p{N}]/u.test(text),
  );
  // Text with a number often changes, as a count or a date does. Text that appears twice is ambiguous.
  const isSure = (text: string): boolean => !/\d/.test(text) && countShowing(text, tree) <= 1;
  const asTexts = (wanted: (text: string) => boolean): Array<{ text: string }> =>
    texts.filter(wanted).map((text) => ({ text }));
  const asCss = (selectors: Iterable<string>): Array<{ css: string }> =>
    [...selectors].map((css) => ({ css }));
  const candidates = [
    ...asTexts(isSure),
    ...asCss([...testIdsOf(element), ...idOf(element)]),
    ...asTexts((text) => /\p{L}/u.test(text)),
    ...asCss(ownSelectorsOf(element)),
    ...asTexts(() => true),
    ...asCss(pathsTo(element)),
  ];
  return candidates.find((each) =>
    'css' in each
      ? finds({ selector: each.css, mayBePart: false }) && tree.all(each.css).length === 1
      : finds({ text: each.text, mayBePart: false }) &&
        finds({ selector: each.text, text: each.text, mayBePart: false }),
  );
}

export const CONTROLS =
  'a[href], button, input, select, textarea, label, summary, [onclick], [draggable=true], [contenteditable]:not([contenteditable=false]), ' +
  ['button', 'link', 'tab', 'menuitem', 'option', 'checkbox', 'radio', 'switch', 'treeitem']
    .map((role) => `[role=${role}]`)
    .join(', ');

function isOtherControl(inner: Element, outer: Element): boolean {
  const control = inner.closest(CONTROLS);
  return control !== null && control !== outer && outer.contains(control);
}

function countShowing(text: string, tree: Tree): number {
  const shows = (element: Element): boolean => tidy(element.textContent) === text;
  return tree
    .all('*')
    .filter((each) => shows(each) && ![...each.children].some(shows) && each.checkVisibility()).length;
}

function textsOf(element: Element): string[] {
  const shownBy = (owner: Element): string[] => {
    const [written, shown] = [tidy(owner.textContent), (owner as HTMLElement).innerText ?? ''];
    // Prefer the text as written, because a style may show it in capitals.
    return [
      written.toLowerCase() === tidy(shown).toLowerCase() ? written : '',
      ...[shown, ...shown.split('\n')].map(tidy),
    ];
  };
  // A field's content changes, so it is not used as a name.
  const isField = element.matches('select, :read-write');
  return [
    ...(isField ? [] : shownBy(element)),
    ...[...((element as HTMLInputElement).labels ?? [])].flatMap(shownBy),
    element.matches('input:is([type=submit], [type=button], [type=reset])')
      ? (element as HTMLInputElement).value
      : '',
    ...['aria-label', 'placeholder', 'title', 'alt'].map((name) => element.getAttribute(name)),
    element.querySelector('img[alt]')?.getAttribute('alt'),
  ].map(tidy);
}

function withAttribute(element: Element, name: string): string {
  const value = element.getAttribute(name);
  return value && value.length <= 80 && !/\p{Cc}/u.test(value) ? `[${name}=${JSON.stringify(value)}]` : '';
}

function testIdsOf(element: Element): string[] {
  return TEST_IDS.map((name) => withAttribute(element, name)).filter(Boolean);
}

function idOf({ id }: Element): string[] {
  return id && !GENERATED.test(id) ? [`#${CSS.escape(id)}`] : [];
}

function classesOf({ classList }: Element): string[] {
  return [...classList]
    .filter((name) => !GENERATED.test(name) && !STATE.test(name))
    .map((name) => `.${CSS.escape(name)}`);
}

function ownSelectorsOf(element: Element): string[] {
  const [tag, name] = [CSS.escape(element.localName), withAttribute(element, 'name')];
  const value = element.matches('[type=radio], [type=checkbox]') ? withAttribute(element, 'value') : '';
  const parts = [
    name,
    name && name + value,
    withAttribute(element, 'href'),
    ...classesOf(element),
    withAttribute(element, 'type'),
  ];
  return parts.filter(Boolean).map((part) => tag + part);
}

/** Selectors from short to long: below an ancestor, and then as a full path of children. */
function* pathsTo(element: Element): Generator<string> {
  const partOf = (each: Element): string => {
    const twins = [...(each.parentNode?.children ?? [])].filter(
      ({ localName }) => localName === each.localName,
    );
    const own = CSS.escape(each.localName) + (classesOf(each)[0] ?? '');
    const isUnique = twins.filter((twin) => twin.matches(own)).length <= 1;
    return (
      [...testIdsOf(each), ...idOf(each)][0] ??
      (isUnique ? own : `${own}:nth-of-type(${twins.indexOf(each) + 1})`)
    );
  };
  const own = partOf(element);
  let path = own;
  for (let parent = element.parentElement; parent; parent = parent.parentElement) {
    yield `${partOf(parent)} ${own}`;
    yield (path = `${partOf(parent)} > ${path}`);
  }
  yield own;
}
