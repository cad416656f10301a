import type { Element } from './element.js';

const SVG = 'http://www.w3.org/2000/svg';
const XLINK = 'http://www.w3.org/1999/xlink';
const XHTML = 'http://www.w3.org/1999/xhtml';
const USUAL = new Map([
  ['', SVG],
  ['svg', SVG],
  ['xlink', XLINK],
  ['html', XHTML],
  ['xhtml', XHTML],
]);
const PLAIN_URI =
  /^([a-z][a-z\d+.-]*:)?(\/\/[\w.-]*(:\d{1,5})?(?=[/?#]|$))?(?!\/\/)[\w.~!$&'()*+,;=:@/?%-]*(#[\w.~/-]*)?$/i;

/** The namespace for an undeclared prefix. An editor's prefix, such as `inkscape`, works with any URI. */
export function namespaceFor(prefix: string): string {
  return USUAL.get(prefix) ?? standIn(prefix);
}

/** The namespace declarations that `element` needs for a browser to draw it. */
export function namespaceRepairs(element: Element, root: Element): Map<string, string> {
  const { tag, parent } = element;
  const repairs = new Map<string, string>();
  for (const prefix in tag.ns) {
    const name = declarationOf(prefix);
    const given = tag.attributes[name]?.value ?? '';
    const repaired = repairedUri(given);
    if (repaired !== given) repairs.set(name, repaired);
  }
  if (!parent) {
    if (tag.ns[tag.prefix] !== SVG) repairs.set(declarationOf(tag.prefix), SVG);
  } else if (isCutFromHtml(root) && tag.prefix === '' && tag.ns[''] === undefined) {
    // The SVG was cut out of an HTML page, whose parser switches namespace at these two places without an xmlns.
    if (tag.local === 'svg') repairs.set('xmlns', SVG);
    else if (parent.tag.local === 'foreignObject') repairs.set('xmlns', XHTML);
  }
  return repairs;
}

export function declarationOf(prefix: string): string {
  return prefix === '' ? 'xmlns' : `xmlns:${prefix}`;
}

function isCutFromHtml({ tag }: Element): boolean {
  return tag.prefix === '' && tag.ns[''] === undefined;
}

/** Repairs a misspelt standard namespace, as with https. Replaces an invalid URI, for which Chrome shows an error. */
function repairedUri(uri: string): string {
  const meant = uri
    .trim()
    .toLowerCase()
    .replace(/^https/, 'http')
    .replace(/\/$/, '');
  if ([SVG, XLINK, XHTML].includes(meant)) return meant;
  const isValid = PLAIN_URI.test(uri) && !/%(?![\da-f]{2})|^(?![a-z][a-z\d+.-]*:)[^/]*:/i.test(uri);
  return isValid ? uri : standIn(uri);
}

function standIn(name: string): string {
  return `urn:pagereel:${encodeURIComponent(name)}`;
}
