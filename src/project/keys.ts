import {
  isMapping,
  mapping,
  readFields,
  readValue,
  type Field,
  type Mistake,
  type Path,
} from '../options/fields.js';
import { OPTIONS } from '../options/schema.js';
import { BadValue, path, text, textOfForm } from '../options/value.js';
import { ANYTHING, SCENE_KEYS } from '../scene/file/scene-file.js';
import { SCENE } from '../scene/keys.js';
import { strings, type StringTables } from './strings.js';

const MOST_VARIANTS = 1000;

/** One value of one option. */
export interface Choice {
  key: string;
  value: string | number | boolean;
  /** The value, as it stands in the names of clips and files. */
  label: string;
  at: Path;
}

/** The values of each option that varies. */
export type Variants = Choice[][];

/** An item of `scenes`. */
export interface Listing {
  /** A path or a pattern. Undefined if `keys` are the whole scene. */
  file?: string;
  name?: string;
  variants?: Variants;
  keys: Record<string, unknown>;
  at: Path;
}

export interface EmbedSettings {
  folder?: string;
  url?: string;
}

export interface ProjectKeys {
  scenes: Listing[];
  defaults: Record<string, unknown>;
  variants: Variants;
  strings: StringTables;
  output?: unknown;
  embeds: EmbedSettings | false;
}

/** Their values are checked when `${NAME}` has been filled in. */
const UNCHECKED_SCENE_KEYS = Object.fromEntries(Object.keys(SCENE_KEYS).map((name) => [name, ANYTHING]));

/** Text that is safe in a file's name on any system. */
export function asName(given: string): string {
  return given.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-').replace(/^[-.]+|[-.]+$/g, '');
}

const name = textOfForm('be a name of letters, digits, "-", "_" and "."', (typed) =>
  asName(typed) === typed ? typed : undefined,
);

function choicesOf(key: string, { value: field }: { value: Field<unknown> }): Field<Choice[]> {
  const one = {
    allOf: [{ $ref: `#/definitions/keys/properties/${key}` }],
    type: ['string', 'number', 'boolean'],
  };
  return {
    schema: { anyOf: [one, { type: 'array', items: one, minItems: 1 }] },
    parse(given, at, mistakes) {
      if (Array.isArray(given) && given.length === 0) throw new BadValue('have a value or more', undefined);
      const labels = new Set<string>();
      return [given].flat().flatMap((value, index): Choice[] => {
        const here = Array.isArray(given) ? [...at, index] : at;
        const refuse = (message: string): [] => (mistakes.push({ path: here, message }), []);
        if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean')
          return refuse(
            `A variant of ${key} must be one word or number, since it is part of the clip's name.`,
          );
        if (!String(value).includes('${')) readValue(key, field, value, here, mistakes);
        const label = asName(String(value)) || String(index + 1);
        if (labels.has(label.toLowerCase())) return refuse(`${key} has "${label}" twice. Keep one of them.`);
        labels.add(label.toLowerCase());
        return [{ key, value, label, at: here }];
      });
    },
  };
}

const { cursor, keys, zoom, frame, typingSpeed } = SCENE;
const VARYING = mapping(
  Object.fromEntries(
    Object.entries({ ...OPTIONS, cursor, keys, zoom, frame, typingSpeed }).map(([key, option]) => [
      key,
      choicesOf(key, option),
    ]),
  ),
);

const variants: Field<Variants> = {
  schema: VARYING.schema,
  parse(given, at, mistakes) {
    if (!isMapping(given)) throw new BadValue('be like { colorScheme: [light, dark] }', undefined);
    const read = Object.values(VARYING.parse(given, at, mistakes)) as Variants;
    if (read.reduce((count, { length }) => count * length, 1) > MOST_VARIANTS)
      throw new BadValue(`make at most ${MOST_VARIANTS} clips of a scene`, undefined);
    return read;
  },
};

const scenes: Field<Listing[]> = {
  schema: {
    anyOf: [{ $ref: '#/definitions/scene' }, { type: 'array', items: { $ref: '#/definitions/scene' } }],
  },
  parse(given, at, mistakes) {
    if (Array.isArray(given) && given.length === 0) throw new BadValue('list a scene or more', undefined);
    return [given]
      .flat()
      .flatMap((each, index) => readListing(each, Array.isArray(given) ? [...at, index] : at, mistakes));
  },
};

export const LISTING_KEYS = { file: path, name, variants };

function readListing(given: unknown, at: Path, mistakes: Mistake[]): Listing[] {
  if (!isMapping(given)) {
    const file = readValue('A scene', path, given, at, mistakes);
    return file === undefined ? [] : [{ file, keys: {}, at }];
  }
  const fields = { ...UNCHECKED_SCENE_KEYS, ...LISTING_KEYS };
  const { file, name, variants, ...keys } = readFields('A scene', fields, given, at, mistakes);
  if (!('file' in given || 'name' in given))
    mistakes.push({ path: at, message: 'A scene needs a file, or a name if it is written out here.' });
  return [{ file, name, variants, keys, at }];
}

const defaults: Field<Record<string, unknown>> = {
  schema: { $ref: '#/definitions/keys' },
  parse(given) {
    if (!isMapping(given)) throw new BadValue('be like { size: 800x500, frame: true }', undefined);
    return given;
  },
};

const EMBEDS = mapping({ folder: path, url: text });

const embeds: Field<EmbedSettings | false> = {
  schema: { anyOf: [{ type: 'boolean' }, EMBEDS.schema] },
  parse: (given, at, mistakes) =>
    typeof given === 'boolean' ? given && {} : EMBEDS.parse(given, at, mistakes),
};

export const PROJECT_KEYS = {
  $schema: ANYTHING,
  scenes,
  defaults,
  variants,
  strings,
  output: { ...ANYTHING, schema: { $ref: '#/definitions/keys/properties/output' } },
  embeds,
};
