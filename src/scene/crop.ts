import { isMapping, readFields, schemaOf, type Field } from '../options/fields.js';
import { BadValue } from '../options/value.js';
import type { Crop } from '../play/request.js';
import { checkedTarget, QUERY_KEYS, type WrittenTarget } from '../play/steps/target.js';
import { padding } from '../play/steps/values.js';

const FIELDS = { to: checkedTarget, padding };

export const crop: Field<Crop, WrittenTarget | { to: WrittenTarget; padding?: number }> = {
  schema: { anyOf: [checkedTarget.schema, schemaOf(FIELDS, ['to'])] },
  parse(given, path, mistakes) {
    if (!isMapping(given) || Object.keys(given).every((key) => QUERY_KEYS.includes(key)))
      return { to: checkedTarget.parse(given, path, mistakes), padding: 0 };
    const read = readFields('crop', FIELDS, given, path, mistakes);
    if (given.to === undefined)
      throw new BadValue('name an element, as in { to: .card, padding: 16 }', undefined);
    return { to: read.to!, padding: read.padding ?? 0 };
  },
};
