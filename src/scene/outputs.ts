import { isMapping, readFields, schemaOf, type Field } from '../options/fields.js';
import { size } from '../options/picture.js';
import { text } from '../options/value.js';
import type { Size } from '../system/boxes.js';

const FIELDS = { file: text, canvas: size };

/** A file to write, and the canvas that it has for itself. */
export type GivenOutput = string | { file: string; canvas?: string };

const oneSchema = { anyOf: [text.schema, schemaOf(FIELDS, ['file'])] };

export const outputList: Field<Array<{ file: string; canvas?: Size }>, GivenOutput | GivenOutput[]> = {
  schema: { anyOf: [oneSchema, { type: 'array', items: oneSchema }] },
  parse(given, path, mistakes) {
    return [given].flat().map((each, index) => {
      if (!isMapping(each)) return { file: text.parse(each) };
      const at = Array.isArray(given) ? [...path, index] : path;
      if (each.file === undefined)
        mistakes.push({
          path: at,
          message: 'An output needs a file, as in { file: tall.mp4, canvas: 1080x1920 }.',
        });
      return { file: '', ...readFields('An output', FIELDS, each, at, mistakes) };
    });
  },
};
