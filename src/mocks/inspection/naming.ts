import type { ElementName } from '../protocol.js';
import { TEST_IDS, withAria } from '../steps/names.js';
import { tidy } from '../steps/words.js';

const LONGEST_NAME = 40;

export function elementNameOf(element: Element): ElementName {
  return { selector: selectorOf(element), role: roleOf(element) };
}

/** The shortest chain of ancestors that singles the element out in its document or shadow root. */
export function selectorOf(element: Element): string {
  const root = element.getRootNode() as ParentNode;
  let selector = stepOf(element, root);
  for (let above = element.parentElement; above; above = above.parentElement) {
    if (root.querySelectorAll(selector).length === 1) break;
    selector = `${stepOf(above, root)} > ${selector}`;
  }
  return selector;
}

function stepOf(element: Element, root: ParentNode): string {
  const attribute = (name: string): string[] =>
    element.hasAttribute(name)
      ? [`[${name}="${element.getAttribute(name)!.replace(/["\\\n\r\f]/g, CSS.escape)}"]`]
      : [];
  const id = element.getAttribute('id');
  const marks = [
    ...(id ? [`#${CSS.escape(id)}`] : []),
    ...Array.from(element.classList, (name) => `.${CSS.escape(name)}`),
    ...attribute('role'),
  ];
  const tag = CSS.escape(element.localName);
  const [testId] = TEST_IDS.flatMap(attribute);
  const steps = testId ? [testId] : [...marks.map((mark) => tag + mark), tag];
  const step = steps.find((each) => root.querySelectorAll(each).length === 1) ?? steps[0]!;
  const siblings = [...(element.parentNode?.children ?? [])];
  const hasTwin = siblings.some((other) => other !== element && other.matches(step));
  return hasTwin ? `${step}:nth-child(${siblings.indexOf(element) + 1})` : step;
}

/** As in `button "Save"`. A role that only follows from the tag says nothing without a name. */
function roleOf(element: Element): string | undefined {
  return withAria(({ getAriaRole, getElementAccessibleName }) => {
    const role = getAriaRole(element);
    if (!role || /^(generic|none|presentation)$/.test(role)) return undefined;
    const name = tidy(getElementAccessibleName(element, false));
    if (!name) return element.hasAttribute('role') ? role : undefined;
    return `${role} "${name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name}"`;
  });
}
