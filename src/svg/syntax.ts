// Finds positions in XML text, so that it can be edited in place. saxes checks that the text is well-formed.

const PROLOG_PART = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<!DOCTYPE|<(?![!?])/gi;
const DOCTYPE_PART = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|"[^"]*"?|'[^']*'?|[[\]>]/g;
const TAG_PART = /"[^"]*"?|'[^']*'?|>/g;
const ATTRIBUTE = /\s([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;

/**
 * Splits markup into comments, CDATA and processing instructions (group 1), tags (group 2), and text. The number of
 * attributes is bounded so that the regular expression cannot overflow the stack.
 */
export const TOKEN =
  /(<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$))|(<[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*){0,9999}>)|<?[^<]+|</g;

export interface Span {
  start: number;
  end: number;
}

export interface Prolog {
  declaration?: Span;
  doctype?: Span;
  /** Where the root's start tag begins. */
  rootStart?: number;
}

/** The index just after the root's start tag. Undefined if there is no root, or it closes itself. */
export function endOfRootStartTag(xml: string): number | undefined {
  const { rootStart } = prologOf(xml);
  const end = rootStart === undefined ? undefined : endOf(xml, rootStart, TAG_PART);
  return end === undefined || xml[end - 2] === '/' ? undefined : end;
}

export function prologOf(xml: string): Prolog {
  const prolog: Prolog = {};
  const parts = new RegExp(PROLOG_PART);
  for (let part = parts.exec(xml); part; part = parts.exec(xml)) {
    const { 0: text, index: start } = part;
    if (text === '<') return { ...prolog, rootStart: start };
    if (/^<\?xml\s[^<>]*\?>$/i.test(text)) prolog.declaration ??= { start, end: parts.lastIndex };
    if (text.toUpperCase() !== '<!DOCTYPE') continue;
    const end = endOf(xml, start, DOCTYPE_PART);
    if (end === undefined) break;
    prolog.doctype ??= { start, end };
    parts.lastIndex = end;
  }
  return prolog;
}

/** The index after the `>` that closes a tag or a DOCTYPE. `parts` matches whatever may hide a `>`, too. */
function endOf(xml: string, start: number, parts: RegExp): number | undefined {
  let isInSubset = false;
  for (const { 0: part, index } of xml.slice(start).matchAll(parts)) {
    if (part === '[' || part === ']') isInSubset = part === '[';
    if (part === '>' && !isInSubset) return start + index + 1;
  }
  return undefined;
}

export function nameOfTag(tag: string): string {
  return /^<([^\s/>]*)/.exec(tag)?.[1] ?? '';
}

export function attributeNames(tag: string): string[] {
  return [...tag.matchAll(ATTRIBUTE)].map(([, name = '']) => name);
}

/** The start tag with these attributes set or added, on as many lines as before. */
export function withAttributes(tag: string, values: ReadonlyMap<string, string>): string {
  const missing = new Map(values);
  const changed = tag.replace(ATTRIBUTE, (whole, name: string, old: string) => {
    const value = values.get(name);
    missing.delete(name);
    return value === undefined ? whole : whole.slice(0, -old.length) + quote(value) + lineBreaksOf(old);
  });
  const added = [...missing].map(([name, value]) => ` ${name}=${quote(value)}`);
  return withAdded(changed, added.join(''));
}

/** The start tag with `text` before its closing bracket. */
export function withAdded(tag: string, text: string): string {
  const end = tag.endsWith('/>') ? -2 : -1;
  return tag.slice(0, end) + text + tag.slice(end);
}

export function characterReference(character: string): string {
  return `&#${character.codePointAt(0)};`;
}

/** Only the line breaks of `text`. A space stays between a separate CR and LF, so that they remain two breaks. */
export function lineBreaksOf(text: string): string {
  return text.replace(/[^\r\n]+/g, ' ').replace(/(?<!\r) | (?!\n)/g, '');
}

function quote(value: string): string {
  return `"${value.replace(/[&<"\t\r\n]/g, characterReference)}"`;
}
