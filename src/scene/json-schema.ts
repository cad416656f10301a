import { OPTIONS } from '../options/schema.js';
import { path, type Option } from '../options/value.js';
import { TARGET_SCHEMA } from '../play/steps/target.js';
import { SCENE } from './keys.js';
import { outputList } from './outputs.js';

const FROM_ENVIRONMENT = { type: 'string', pattern: '\\$\\{\\w+\\}' };

/** The JSON Schema of a scene file, for editors. */
export function sceneJsonSchema(): Record<string, unknown> {
  const options = Object.entries<Option<unknown>>(OPTIONS).map(([name, { value, help }]) => {
    return [name, { description: help, anyOf: [value.schema, FROM_ENVIRONMENT] }] as const;
  });
  const own = Object.entries(SCENE).map(
    ([name, { value, help }]) => [name, { ...value.schema, description: help }] as const,
  );
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'pagereel scene',
    type: 'object',
    required: ['input'],
    additionalProperties: false,
    definitions: { target: TARGET_SCHEMA },
    properties: {
      $schema: path.schema,
      input: {
        ...path.schema,
        description: 'A URL, an HTML file, a folder or an SVG. Paths are relative to this file',
      },
      output: { ...outputList.schema, description: 'The files to write; the extension picks the format' },
      ...Object.fromEntries([...options, ...own]),
    },
  };
}
