import { DomUtils, parseDocument } from 'htmlparser2';
import type { Declarations } from './doctype.js';
import { excerpt, lineAt, SvgFault } from './fault.js';
import { MOST_ENTITY_CHARACTERS, MOST_ENTITY_DEPTH } from './limits.js';
import { attributeNames, characterReference, nameOfTag, TOKEN, withAdded } from './syntax.js';

/** Any ampersand that a parser with no DOCTYPE would not understand, with its name if it has one. */
const REFERENCE = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(?:([^\s&;<>"'#]+);)?/g;
const LINE_BREAK = /\r\n?|\n/g;

type Place = 'text' | 'attribute';

/**
 * Expands the DOCTYPE's entities and attribute defaults, and HTML's named characters, keeping the line numbers. Each
 * browser has different limits for entities, and saxes does not support those that contain markup.
 */
export function expandEntities(xml: string, declarations: Declarations): string {
  if (declarations.defaults.size === 0 && xml.search(REFERENCE) < 0) return xml;
  const expander = new Expander(declarations);
  try {
    return expander.expandMarkup(xml);
  } catch (error) {
    if (!(error instanceof SvgFault)) throw error;
    throw new SvgFault(error.message, lineAt(xml, expander.position));
  }
}

class Expander {
  /** The offset in the document, for error messages. */
  position = 0;
  private readonly expanded = { text: new Map<string, string>(), attribute: new Map<string, string>() };
  private readonly openEntities: string[] = [];
  private addedCharacters = 0;

  constructor(private readonly declarations: Declarations) {}

  expandMarkup(markup: string): string {
    let result = '';
    let copied = 0;
    for (const { 0: token, 1: literal, 2: tag, index } of markup.matchAll(TOKEN)) {
      if (literal) continue;
      const expanded = tag ? this.expandTag(tag, index) : this.expandReferences(token, 'text', index);
      if (expanded === token) continue;
      result += markup.slice(copied, index) + expanded;
      copied = index + token.length;
    }
    return result + markup.slice(copied);
  }

  private expandTag(tag: string, offset: number): string {
    const defaults = this.declarations.defaults.get(nameOfTag(tag));
    if (!defaults) return this.expandReferences(tag, 'attribute', offset);
    const given = new Set(attributeNames(tag));
    const missing = [...defaults].filter(([name]) => !given.has(name));
    const added = missing.map(([name, quoted]) => ` ${name}=${quoted.replace(LINE_BREAK, ' ')}`).join('');
    this.moveTo(offset);
    return this.expandReferences(withAdded(tag, this.count(added)), 'attribute', offset);
  }

  private expandReferences(text: string, place: Place, offset: number): string {
    let result = '';
    let copied = 0;
    if (!text.includes('&')) return text;
    for (const { 0: reference, 1: name, index } of text.matchAll(REFERENCE)) {
      this.moveTo(offset + index);
      if (!name) throw new SvgFault('an "&" that starts no entity; write it as &amp;');
      const expansion = this.expanded[place].get(name) ?? this.expandEntity(name, place);
      this.expanded[place].set(name, expansion);
      result += text.slice(copied, index) + this.count(expansion);
      copied = index + reference.length;
    }
    return result + text.slice(copied);
  }

  private expandEntity(name: string, place: Place): string {
    const text = this.declarations.entities.get(name);
    if (text === undefined) return htmlCharacters(name);
    const entity = `the entity &${excerpt(name)};`;
    if (text === null)
      throw new SvgFault(`${entity} is in another file, which is not read; put its text in its place`);
    if (this.openEntities.includes(name))
      throw new SvgFault(`${entity} contains itself; correct the DOCTYPE`);
    if (this.openEntities.push(name) > MOST_ENTITY_DEPTH) {
      throw new SvgFault(`entities are nested deeper than the limit of ${MOST_ENTITY_DEPTH}; write them out`);
    }
    const expansion =
      place === 'text'
        ? this.expandMarkup(onOneLine(text))
        : this.expandReferences(text.replace(LINE_BREAK, ' ').replace(/["']/g, characterReference), place, 0);
    this.openEntities.pop();
    return expansion;
  }

  private moveTo(position: number): void {
    if (this.openEntities.length === 0) this.position = position;
  }

  private count(added: string): string {
    this.addedCharacters += added.length;
    if (this.addedCharacters <= MOST_ENTITY_CHARACTERS) return added;
    throw new SvgFault(
      `entities expand to more than the limit of ${MOST_ENTITY_CHARACTERS / 1e6} million characters; repeat shapes with <use>`,
    );
  }
}

function htmlCharacters(name: string): string {
  const characters = [...DomUtils.textContent(parseDocument(`&${name};`))];
  // A known name decodes to at most two characters. An unknown one stays as `&name;`, which is longer.
  if (characters.length <= 2) return characters.map(characterReference).join('');
  throw new SvgFault(`the entity &${excerpt(name)}; is not defined; declare it, or write the "&" as &amp;`);
}

function onOneLine(markup: string): string {
  return markup.replace(TOKEN, (token) => {
    if (token.startsWith('<![CDATA[')) return token.replace(LINE_BREAK, ']]>&#10;<![CDATA[');
    return token.replace(LINE_BREAK, token.startsWith('<') ? ' ' : '&#10;');
  });
}
