import { SaxesParser } from 'saxes';
import type { Element } from './element.js';
import { excerpt, lineAt, SvgFault } from './fault.js';
import { MOST_ELEMENT_DEPTH, MOST_ELEMENTS } from './limits.js';
import { isPortableName } from './names.js';
import { namespaceFor } from './namespaces.js';

export interface Parsed {
  root: Element;
  /** The text of all <style> elements. */
  styleSheet: string;
  /** Prefixes that are used but never declared. */
  unboundPrefixes: Set<string>;
}

/** Checks that `xml` is a well-formed SVG within the limits, and calls `visit` for each element. */
export function parse(xml: string, visit: (element: Element) => void): Parsed {
  const unboundPrefixes = new Set<string>();
  const resolvePrefix = (prefix: string): string => {
    if (prefix !== '') unboundPrefixes.add(prefix);
    return namespaceFor(prefix);
  };
  const parser = new SaxesParser({ xmlns: true, resolvePrefix });
  const open: Element[] = [];
  let root: Element | undefined;
  let lastClosed: Element | undefined;
  let styleSheet = '';
  let count = 0;

  const refuse = (cause: string): never => {
    throw new SvgFault(cause, parser.line);
  };
  const keepStyle = (text: string): void => {
    if (open.at(-1)?.tag.local === 'style') styleSheet += text;
  };
  const checkName = (name: string): void => {
    if (!isPortableName(name)) refuse(`browsers do not all accept the name "${excerpt(name)}"; rename it`);
  };
  // Add no seventh handler: V8 would then switch the parser object to dictionary mode, which is several times slower.
  parser.on('opentag', (tag) => {
    checkName(tag.name);
    for (const name in tag.attributes) checkName(name);
    const end = parser.position;
    const element = { tag, parent: open.at(-1), start: xml.lastIndexOf('<', end - 1), end };
    root ??= element;
    if (root.tag.local !== 'svg') refuse(notSvg(tag.name));
    if (open.push(element) > MOST_ELEMENT_DEPTH) {
      refuse(`elements are nested deeper than the limit of ${MOST_ELEMENT_DEPTH}; ungroup them`);
    }
    if (++count > MOST_ELEMENTS)
      refuse(`it has more elements than the limit of ${MOST_ELEMENTS}; simplify it`);
    visit(element);
  });
  parser.on('closetag', () => (lastClosed = open.pop()));
  parser.on('text', keepStyle);
  parser.on('cdata', keepStyle);
  parser.on('processinginstruction', ({ target, body }) => {
    checkName(target);
    if (body.startsWith('?')) refuse(malformed(`a stray "?" after <?${target}`));
    const isXslt = target === 'xml-stylesheet' && /type\s*=\s*["'][^"']*(xsl|xml)/.test(body);
    if (isXslt) refuse('it asks for an XSLT transformation; apply that first, or remove the instruction');
  });
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    if (cause === 'unexpected close tag' && lastClosed) {
      refuse(`this closing tag does not match ${describe(lastClosed, xml)}; correct one of them`);
    }
    refuse(
      cause === 'disallowed character' ? badCharacter(xml.charAt(parser.position - 1)) : malformed(cause),
    );
  });

  parser.write(xml);
  const unclosed = open.at(-1);
  if (unclosed)
    refuse(`the file ends before ${describe(unclosed, xml)} is closed; it may have been cut short`);
  if (!root) return refuse('the file ends before a whole <svg> tag; it may have been cut short');
  parser.close();
  return { root, styleSheet, unboundPrefixes };
}

function describe({ tag, start }: Element, xml: string): string {
  return `<${excerpt(tag.name)}> of line ${lineAt(xml, start)}`;
}

function notSvg(rootName: string): string {
  return rootName.toLowerCase() === 'html'
    ? 'this is an HTML page, not an SVG; name it .html, or download the SVG itself'
    : `the outermost element is <${excerpt(rootName)}>, and must be <svg>`;
}

function badCharacter(character: string): string {
  if (character === '<') return 'a "<" inside an attribute; close the quote before it, or write it as &lt;';
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return `the character U+${code} is not allowed in XML; remove it`;
}

function malformed(cause: string): string {
  return `malformed XML (${excerpt(cause)}); correct it, or export the file again`;
}
