import { schemaOf } from '../options/fields.js';
import { path } from '../options/value.js';
import { sceneJsonSchema } from '../scene/json-schema.js';
import { LISTING_KEYS, PROJECT_KEYS } from './keys.js';

const HELP: Record<keyof typeof PROJECT_KEYS, string> = {
  $schema: 'This schema',
  scenes:
    'Scene files, patterns such as demos/*.yaml, or mappings with a file and keys that win over its own',
  defaults: 'Keys for each scene that does not give them itself',
  variants: 'Options with several values. Each scene is recorded in every combination',
  strings: 'By locale, the texts that ${name} stands for in scenes',
  output: 'The files of each clip, with {name} and each variant, such as {locale}, in their names',
  embeds: 'Where the Markdown and HTML that show the clips go, and the URL of the clips. false writes none',
};

/** The JSON Schema of a project file, for editors. */
export function projectJsonSchema(): Record<string, unknown> {
  const { $schema, definitions, properties } = sceneJsonSchema() as Record<string, object>;
  const shared = Object.keys(properties!).map(
    (name) => [name, { $ref: `#/definitions/keys/properties/${name}` }] as const,
  );
  const listing = schemaOf(LISTING_KEYS);
  const own = Object.entries(PROJECT_KEYS).map(
    ([name, { schema }]) =>
      [name, { description: HELP[name as keyof typeof HELP], allOf: [schema] }] as const,
  );
  return {
    $schema,
    title: 'pagereel project',
    type: 'object',
    required: ['scenes'],
    additionalProperties: false,
    definitions: {
      ...definitions,
      keys: { type: 'object', additionalProperties: false, properties },
      scene: {
        anyOf: [
          path.schema,
          { ...listing, properties: { ...Object.fromEntries(shared), ...(listing.properties as object) } },
        ],
      },
    },
    properties: Object.fromEntries(own),
  };
}
