import type { Path } from '../../options/fields.js';
import { OPTIONS } from '../../options/schema.js';
import { sceneJsonSchema } from '../json-schema.js';

/** The options whose text goes to the page, the site or a server, and so may hold a password or a token. */
const SECRET_OPTIONS = [
  ...[
    'header',
    'cookie',
    'userAgent',
    'grid',
    'browserArg',
    'ffmpegArgs',
    'onFrame',
    'swap',
    'block',
    'latency',
  ],
  ...['until', 'selector', 'waitFor', 'click', 'hide'],
];
/** These name files, or are shown in the film. Any other key of a scene or a step is taken to be secret. */
const PLAIN_KEYS = ['output', 'alt', 'include', 'theme', 'frame', 'cursor', 'keys', 'zoom', 'typingSpeed'];
const PLAIN_STEPS = ['screenshot', 'caption', 'card', 'say', 'chapter', 'wait'];
const PLAIN_FIELDS = [
  'files',
  'duration',
  'timeout',
  'speed',
  'scale',
  'padding',
  'button',
  'modifiers',
  'x',
  'y',
  'nth',
];

/** Whether a variable is a secret, given the place of the value that holds it, and that value when filled in. */
export function isSecretPlace(path: Path, filled: unknown): boolean {
  if (typeof filled === 'boolean') return false;
  const [key = '', , step = ''] = path.map(String);
  if (Object.hasOwn(OPTIONS, key)) return SECRET_OPTIONS.includes(key);
  if (key === 'input') return !/^(?!https?:)[^?#]*\.(x?html?|svgz?)$/i.test(String(filled));
  if (step === 'card' && path[3] === 'page') return isSecretPlace(['input'], filled);
  if (key === 'frame' && path[1] === 'address') return true;
  const isAmount = typeof filled === 'number' && (step === 'scroll' || step === 'zoom');
  const isPlainField = path.some((each) => PLAIN_FIELDS.includes(String(each)));
  return !(PLAIN_KEYS.includes(key) || PLAIN_STEPS.includes(step) || isAmount || isPlainField);
}

/** The number or boolean that `text` spells, if the place takes one. Otherwise the text. */
export function typedFor(path: Path, text: string): string | number | boolean {
  if (/^(true|false)$/i.test(text)) {
    const types = typesAt(path);
    // A caption takes false, but "true" and "False" are text there.
    const isText = types.has('string') && path.includes('caption');
    return types.has('boolean') && !isText ? text.toLowerCase() === 'true' : text;
  }
  // "007" and "1.10" stay as they are written.
  if (!Number.isFinite(Number(text)) || String(Number(text)) !== text) return text;
  const types = typesAt(path);
  return types.has('number') || types.has('integer') ? Number(text) : text;
}

interface Schema {
  $ref?: string;
  anyOf?: Schema[];
  type?: string | string[];
  enum?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  definitions?: Record<string, Schema>;
}

let scene: Schema | undefined;

function typesAt(path: Path): Set<string> {
  const root = (scene ??= sceneJsonSchema() as Schema);
  const choicesOf = (schema: Schema | undefined): Schema[] => {
    if (schema?.$ref) return choicesOf(root.definitions?.[schema.$ref.replace(/.*\//, '')]);
    return schema ? (schema.anyOf?.flatMap(choicesOf) ?? [schema]) : [];
  };
  let choices = [root];
  for (const key of path)
    choices = [
      ...new Set(
        choices.flatMap(({ items, properties }) =>
          choicesOf(typeof key === 'number' ? items : properties?.[key]),
        ),
      ),
    ];
  return new Set(choices.flatMap((each) => each.type ?? each.enum?.map((value) => typeof value) ?? []));
}
