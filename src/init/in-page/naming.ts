import { ancestorsOf } from '../../mocks/document/ancestors.js';
import type { Tree } from '../../mocks/document/tree.js';
import { clickPoint } from '../../mocks/inspection/locate.js';
import type { Query, Target } from '../../mocks/protocol.js';
import { choiceAmong, matchesFor } from '../../mocks/steps/matches.js';
import { TEST_IDS, withAria } from '../../mocks/steps/names.js';
import { tidy } from '../../mocks/steps/words.js';
import type { Name } from './actions.js';
import { idOf, ownSelectorsOf, pathsTo } from './selectors.js';

export const LONGEST_TEXT = 48;
const SCOPES = `tr, li, article, section, form, fieldset, dialog, nav, [role], ${TEST_IDS.map((name) => `[${name}]`).join(', ')}`;
const MOST_SCOPES = 3;

/**
 * Names an element as a step's target, preferring names that are likely to survive a change to the page. Each candidate is
 * checked by looking it up as a step would. `isTaken` says whether an enclosing document has a match too.
 */
export function nameFor(
  element: Element,
  tree: Tree,
  isTaken: (target: Target) => boolean,
  isPane: boolean,
): Name | undefined {
  const finds = (target: Target): boolean => {
    const matches = matchesFor(tree, target);
    const { element: found, doubt } = choiceAmong(matches, target);
    if (!found || doubt || isTaken(target)) return false;
    // A twin that is transparent now, like the buttons of other rows, may not be so in the scene.
    const hasTwin = matches.visible.some(
      (other) => other !== found && (matches.isBySelector || other.localName === found.localName),
    );
    if (hasTwin || (matches.isBySelector && matches.hidden.length > 1)) return false;
    if (found === element || isPane) return found === element;
    const standsForIt =
      found.closest('label')?.control === element ||
      (element.contains(found) && !isOtherControl(found, element));
    return standsForIt && clickPoint(found).obstacle === undefined;
  };
  const takesText = element.matches(':read-write');
  const fits = (name: Name): boolean => {
    if ('css' in name) return finds({ selector: name.css, mayBePart: false });
    const forms: Target[] =
      'query' in name
        ? [name.query]
        : [undefined, name.text].map((selector) => ({ selector, text: name.text, mayBePart: false }));
    return forms.every((form) => finds(form) && (!takesText || finds({ ...form, takesText })));
  };
  for (const name of candidatesFor(element, isPane)) if (fits(name)) return name;
  return undefined;
}

function* candidatesFor(element: Element, isPane: boolean): Generator<Name> {
  const texts = isPane
    ? []
    : [...new Set(textsOf(element))].filter(
        (text) => text.length <= LONGEST_TEXT && /[\p{L}\p{N}]/u.test(text),
      );
  const asCss = (selectors: Iterable<string>): Name[] => [...selectors].map((css) => ({ css }));
  const asQueries = (queries: Query[]): Name[] => queries.map((query) => ({ query }));
  // Text with a number often changes, as a count or a date does.
  yield* texts.filter((text) => !/\d/.test(text)).map((text) => ({ text }));
  yield* asQueries(testIdsOf(element));
  yield* asCss(idOf(element));
  yield* texts.filter(isReadable).map((text) => ({ text }));
  const roles = roleOf(element);
  yield* asQueries(roles.filter(({ name }) => name !== undefined));
  const own = [...testIdsOf(element), ...roles, ...texts.slice(0, 1).map((text) => ({ text }))];
  yield* asCss(ownSelectorsOf(element));
  for (const within of scopesAround(element)) yield* asQueries(own.map((query) => ({ ...query, within })));
  yield* texts.map((text) => ({ text }));
  yield* asCss(pathsTo(element));
}

function isReadable(text: string): boolean {
  return text.length <= LONGEST_TEXT && /\p{L}/u.test(text);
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

function testIdsOf(element: Element): Query[] {
  return TEST_IDS.flatMap((name) => element.getAttribute(name) || []).map((testId) => ({ testId }));
}

/** Nothing for an element without a role, or one whose name is too long or has nothing but a number. */
function roleOf(element: Element): Query[] {
  const [role, name] = withAria((aria) => [
    aria.getAriaRole(element),
    tidy(aria.getElementAccessibleName(element, false)),
  ]);
  if (!role || /^(generic|none|presentation)$/.test(role)) return [];
  return name === '' ? [{ role }] : isReadable(name) ? [{ role, name: name }] : [];
}

/** Names for the rows, list items, dialogs and the like around an element, from the nearest on. */
function* scopesAround(element: Element): Generator<Query> {
  for (const scope of ancestorsOf(element)
    .filter((each) => each.matches(SCOPES))
    .slice(0, MOST_SCOPES)) {
    const role = withAria(({ getAriaRole }) => getAriaRole(scope));
    const own = textsOf(element);
    const lines = ((scope as HTMLElement).innerText ?? '')
      .split(/[\n\t]/)
      .map((line) => tidy(line.replace(own[0] || '\n', '')));
    // A row's first cell usually says which it is.
    const texts = lines.filter((line) => isReadable(line) && !own.includes(line)).slice(0, 2);
    yield* testIdsOf(scope);
    if (role === 'row') yield* texts.map((name) => ({ role, name }));
    else if (role !== 'listitem') yield* roleOf(scope);
    yield* texts.map((text) => (role ? { role, text } : { css: CSS.escape(scope.localName), text }));
  }
}
