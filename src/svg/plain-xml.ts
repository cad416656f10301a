import { readDoctype } from './doctype.js';
import { expandEntities } from './entities.js';
import { lineAt, SvgFault } from './fault.js';
import { lineBreaksOf, prologOf, type Span } from './syntax.js';

const PADDING = ['\0', '\x1a', '\ufeff', '\u200b'];

/** Removes padding, the XML declaration and the DOCTYPE, and expands entities. Line numbers stay the same. */
export function toPlainXml(text: string): string {
  const xml = withoutPadding(text);
  if (xml === '') throw new SvgFault('the file is empty');
  const { declaration, doctype } = prologOf(xml);
  const declarations = readDoctype(doctype ? xml.slice(doctype.start, doctype.end) : '');
  const spans = [declaration, doctype].flatMap((span) => span ?? []).sort((a, b) => b.start - a.start);
  const plain = spans.reduce(withoutSpan, xml);
  const firstMark = plain.search(/\S/);
  if (firstMark >= 0 && plain[firstMark] !== '<') {
    throw new SvgFault('this is not SVG, which starts with <svg> or <?xml', lineAt(plain, firstMark));
  }
  const secondDoctype = prologOf(plain).doctype;
  if (secondDoctype) throw new SvgFault('a second DOCTYPE; remove it', lineAt(plain, secondDoctype.start));
  return expandEntities(plain, declarations);
}

function withoutPadding(text: string): string {
  const isPadding = (character: string): boolean => PADDING.includes(character) || /\s/.test(character);
  let [start, end] = [0, text.length];
  while (end > 0 && isPadding(text.charAt(end - 1))) end--;
  while (start < end && isPadding(text.charAt(start))) start++;
  return lineBreaksOf(text.slice(0, start)) + text.slice(start, end);
}

function withoutSpan(xml: string, { start, end }: Span): string {
  return xml.slice(0, start) + lineBreaksOf(xml.slice(start, end)) + xml.slice(end);
}
