import { TEST_IDS } from '../../mocks/steps/names.js';

/** Ids and classes that a framework generates, and classes that only describe a state. */
const GENERATED =
  /\d{3}|[^\w-]|^(?:radix|react|mui|ember|headlessui|downshift|css|sc|jsx|svelte|ng)[-\d]|^_|[-_](?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{5,}$/i;
const STATE = /(^|-)(active|hover(ed)?|focus(ed)?|selected|open|show|collapsed|checked|visible)$|^(is|has)-/;

function withAttribute(element: Element, name: string): string {
  const value = element.getAttribute(name);
  return value && value.length <= 80 && !/\p{Cc}/u.test(value) ? `[${name}=${JSON.stringify(value)}]` : '';
}

function testIdsOf(element: Element): string[] {
  return TEST_IDS.map((name) => withAttribute(element, name)).filter(Boolean);
}

export function idOf({ id }: Element): string[] {
  return id && !GENERATED.test(id) ? [`#${CSS.escape(id)}`] : [];
}

function classesOf({ classList }: Element): string[] {
  return [...classList]
    .filter((name) => !GENERATED.test(name) && !STATE.test(name))
    .map((name) => `.${CSS.escape(name)}`);
}

export function ownSelectorsOf(element: Element): string[] {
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
export function* pathsTo(element: Element): Generator<string> {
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
