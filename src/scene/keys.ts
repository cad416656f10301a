import {
  isMapping,
  readFields,
  schemaOf,
  type Field,
  type Mistake,
  type Read,
  type Written,
} from '../options/fields.js';
import { frameStyle } from '../options/frame-style.js';
import { voice } from '../options/sound.js';
import { theme, type Theme } from '../options/theme.js';
import { positiveTime } from '../options/time-values.js';
import { BadValue, many, path, text, textOfForm, toggle, type Value } from '../options/value.js';
import { redactRules } from '../play/redact-rules.js';
import type { Server } from '../play/server.js';
import { STEPS, type ReadStep } from '../play/steps/index.js';
import { typingSpeed } from '../play/steps/keyboard.js';
import { crop } from './crop.js';
import { stepList } from './read-steps.js';

const webAddress = textOfForm('be like http://localhost:3000/', (url) =>
  /^https?:\/\//i.test(url) && URL.canParse(url) ? url : undefined,
);

const keys: Value<boolean | 'all'> = {
  schema: { enum: [true, false, 'all'] },
  parse(given) {
    if (typeof given !== 'boolean' && given !== 'all') throw new BadValue('be true, false or all', given);
    return given;
  },
};

const zoom: Value<boolean, 'auto' | false> = {
  schema: { enum: ['auto', false] },
  parse(given) {
    if (given !== 'auto' && given !== false)
      throw new BadValue('be auto or false. To zoom to a place, make it a step: "- zoom: Save"', given);
    return given === 'auto';
  },
};

const SERVER_FIELDS = { command: text, url: webAddress, timeout: positiveTime };

const server: Field<
  Omit<Server, 'folder'>,
  string | (Written<typeof SERVER_FIELDS> & { command: string })
> = {
  schema: { anyOf: [text.schema, schemaOf(SERVER_FIELDS, ['command'])] },
  parse(given, at, mistakes) {
    if (!isMapping(given)) return { command: text.parse(given) };
    if (!('command' in given))
      mistakes.push({
        path: at,
        inKey: true,
        message: 'server needs a command, as in server: { command: npm run dev }.',
      });
    return { command: '', ...readFields('server', SERVER_FIELDS, given, at, mistakes) };
  },
};

/** The keys that only a scene file or the API can give. They have no flags. */
export const SCENE = {
  setup: { value: stepList, help: 'Steps that are done before the recording, and not shown' },
  steps: { value: stepList, help: 'Steps that are recorded. They set the length' },
  cursor: { value: toggle, help: 'Draws a cursor when a step points at something' },
  typingSpeed: { value: typingSpeed, help: 'Characters a second' },
  include: { value: many(path), help: 'Scene files whose setup and steps come first' },
  keys: { value: keys, help: 'Shows key presses as key caps. With "all", typed text too' },
  zoom: { value: zoom, help: 'With "auto", zooms in on typing and small targets' },
  theme: { value: theme, help: 'The font, sizes and colours of what is drawn over the page' },
  frame: { value: frameStyle, help: 'Sets the page in a window on a backdrop' },
  voice: {
    value: voice,
    help: 'Speaks for "say": the name of a system voice, a Piper model, or a command with {output}',
  },
  crop: { value: crop, help: 'Shows only this element, at its largest' },
  redact: { value: redactRules, help: 'Elements, and patterns of text, that are covered in every picture' },
  alt: { value: text, help: "Describes the clip in a project's embeds, for those who cannot see it" },
  server: { value: server, help: 'A command that serves the input' },
  before: { value: text, help: 'A command that runs to its end before the page is loaded' },
};

type SceneFields = { [Name in keyof typeof SCENE]: (typeof SCENE)[Name]['value'] };

/** A scene's own keys, checked. */
export interface Scene extends Read<SceneFields> {
  include: string[];
  setup: ReadStep[];
  steps: ReadStep[];
  /** The values that `${NAME}` has filled in. */
  secrets: string[];
}

/** Reads the keys of `SCENE` in `given`, and leaves its other keys alone. */
export function readSceneKeys(given: object, mistakes: Mistake[]): Scene {
  const fields = Object.fromEntries(
    Object.entries(SCENE).map(([name, { value }]) => [name, value]),
  ) as SceneFields;
  // "steps:" with nothing below it is an empty list.
  const own = Object.entries(given).filter(
    ([name, value]) => Object.hasOwn(SCENE, name) && !(value === null && /^(setup|steps)$/.test(name)),
  );
  const read = readFields('A scene', fields, Object.fromEntries(own), [], mistakes);
  for (const { name, path } of read.setup?.filter((step) => STEPS[step.name].isOnlyRecorded) ?? [])
    mistakes.push({
      path,
      message: `${name} would be lost in setup, which is not recorded. Move it to steps.`,
    });
  return { include: [], setup: [], steps: [], secrets: [], ...read };
}

/** Finds a font or a cursor that cannot be used before anything is recorded. */
export async function checkThemeFiles(given: Theme | undefined, mistakes: Mistake[]): Promise<void> {
  if (given) await (await import('../compose/theme-files.js')).readThemeFiles(given, mistakes);
}
