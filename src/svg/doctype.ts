const DECLARATION =
  /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<!(ENTITY|ATTLIST)\s+([^\s<>"']+)(\s[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*){0,9999})>/g;
const ATTRIBUTE_DEFINITION =
  /\s+(\S+)\s+(?:(?:NOTATION\s+)?\([^()]*\)|[A-Z]+)\s+(?:#REQUIRED|#IMPLIED|(?:#FIXED\s+)?("[^"]*"|'[^']*'))/gy;

/** What a DOCTYPE adds to its document. */
export interface Declarations {
  /** The text of each entity, or null for an external one. */
  entities: Map<string, string | null>;
  /** For each element name, the default values of its attributes, with their quotes. */
  defaults: Map<string, Map<string, string>>;
}

/** As in XML, the first declaration of a name is the one that counts. */
export function readDoctype(doctype: string): Declarations {
  const { entities, defaults }: Declarations = { entities: new Map(), defaults: new Map() };
  for (const [, kind, name = '', body = ''] of doctype.matchAll(DECLARATION)) {
    if (kind === 'ENTITY' && !entities.has(name)) entities.set(name, textOfEntity(body.trim()));
    if (kind !== 'ATTLIST') continue;
    for (const [, attribute = '', quoted] of body.matchAll(ATTRIBUTE_DEFINITION)) {
      const known = defaults.get(name) ?? new Map<string, string>();
      if (quoted && !known.has(attribute)) defaults.set(name, known.set(attribute, quoted));
    }
  }
  return { entities, defaults };
}

/** XML expands character references in an entity's declaration, so `&#60;` becomes markup. */
function textOfEntity(definition: string): string | null {
  if (!/^("[^"]*"|'[^']*')$/.test(definition)) return null;
  return definition.slice(1, -1).replace(/&#(x[\da-fA-F]+|\d+);/g, (reference, digits: string) => {
    const code = Number(`0${digits}`);
    const isCharacter = code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    return isCharacter ? String.fromCodePoint(code) : reference;
  });
}
