import { positiveTime } from '../options/time-values.js';
import { BadValue, many, path, text, toggle, type Value } from '../options/value.js';
import { isMapping, readFields, readValue, schemaOf, type Mistake } from './fields.js';
import { FRAME_SCHEMA, readFrame, type FrameStyle } from './looks/frame-style.js';
import type { ThemeFiles } from './looks/theme-files.js';
import { readTheme, THEME_SCHEMA, type Theme } from './looks/theme.js';
import { typingSpeed } from './steps/keyboard.js';
import { readSteps, stepsSchema, type ReadStep } from './steps/read.js';
import type { SceneOptions } from './types.js';

export interface ServerSettings {
  command: string;
  url?: string;
  timeout?: number;
}

/** The scene's own keys, valid and complete. */
export interface SceneSettings {
  include: string[];
  setup: ReadStep[];
  steps: ReadStep[];
  /** The values that `${NAME}` has filled in. */
  secrets: string[];
  cursor: boolean;
  typingSpeed: number;
  keys: boolean | 'all';
  zoomsByItself: boolean;
  theme: Theme | undefined;
  themeFiles?: ThemeFiles;
  frame: FrameStyle | undefined;
  server: ServerSettings | undefined;
}

const webAddress: Value<string> = {
  schema: text.schema,
  parse(given) {
    if (!/^https?:\/\//i.test(text.parse(given)) || !URL.canParse(text.parse(given)))
      throw new BadValue('be like http://localhost:3000/', given);
    return text.parse(given);
  },
};

const keys: Value<boolean | 'all'> = {
  schema: { enum: [true, false, 'all'] },
  parse(given) {
    if (typeof given !== 'boolean' && given !== 'all') throw new BadValue('be true, false or all', given);
    return given;
  },
};

const zoom: Value<boolean> = {
  schema: { enum: ['auto', false] },
  parse(given) {
    if (given !== 'auto' && given !== false)
      throw new BadValue('be auto or false. To zoom to a place, make it a step: "- zoom: Save"', given);
    return given === 'auto';
  },
};

const SIMPLE_FIELDS = { cursor: toggle, typingSpeed, keys, zoom, include: many(path) };
const SERVER_FIELDS = { command: text, url: webAddress, timeout: positiveTime };

export const SCENE_SCHEMAS: Record<keyof SceneOptions, Record<string, unknown>> = {
  setup: { ...stepsSchema(), description: 'Steps that are done before the recording, and not shown' },
  steps: { ...stepsSchema(), description: 'Steps that are recorded. They set the length' },
  cursor: { ...toggle.schema, description: 'Draws a cursor when a step points at something' },
  typingSpeed: { ...typingSpeed.schema, description: 'Characters a second' },
  include: { ...many(path).schema, description: 'Scene files whose setup and steps come first' },
  keys: { ...keys.schema, description: 'Shows key presses as key caps. With "all", typed text too' },
  zoom: { ...zoom.schema, description: 'With "auto", zooms in on typing and small targets' },
  theme: { ...THEME_SCHEMA, description: 'The font, sizes and colours of what is drawn over the page' },
  frame: { ...FRAME_SCHEMA, description: 'Sets the page in a window on a backdrop' },
  server: {
    anyOf: [text.schema, schemaOf(SERVER_FIELDS, ['command'])],
    description: 'A command that serves the input',
  },
};

export function readSceneSettings(
  given: Partial<Record<keyof SceneOptions, unknown>>,
  mistakes: Mistake[],
): SceneSettings {
  const { setup, steps, frame, theme, server } = given;
  const own = Object.entries(given).filter(([name]) => Object.hasOwn(SIMPLE_FIELDS, name));
  const simple = readFields('A scene', SIMPLE_FIELDS, Object.fromEntries(own), [], mistakes);
  return {
    include: simple.include ?? [],
    setup: readSteps(setup, 'setup', mistakes),
    steps: readSteps(steps, 'steps', mistakes),
    secrets: [],
    cursor: simple.cursor ?? true,
    typingSpeed: simple.typingSpeed ?? 12,
    keys: simple.keys ?? false,
    zoomsByItself: simple.zoom ?? false,
    theme: readTheme(theme, mistakes),
    frame: readFrame(frame, mistakes),
    server: readServer(server, mistakes),
  };
}

/** Reads the theme's font and cursor. sharp is loaded only if there is a theme. */
export async function loadTheme(scene: SceneSettings, mistakes: Mistake[]): Promise<void> {
  if (scene.theme)
    scene.themeFiles = await (await import('./looks/theme-files.js')).readThemeFiles(scene.theme, mistakes);
}

function readServer(given: unknown, mistakes: Mistake[]): ServerSettings | undefined {
  if (given === undefined) return undefined;
  if (!isMapping(given)) return { command: readValue('server', text, given, ['server'], mistakes) ?? '' };
  if (!('command' in given))
    mistakes.push({
      path: ['server'],
      inKey: true,
      message: 'server needs a command, as in server: { command: npm run dev }.',
    });
  return { command: '', ...readFields('server', SERVER_FIELDS, given, ['server'], mistakes) };
}
