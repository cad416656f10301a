import { colour, type Colour } from '../options/picture.js';
import { positiveTime } from '../options/time-values.js';
import { BadValue, decimal, text, toggle, type Value } from '../options/value.js';
import { isMapping, readFields, readValue, schemaOf, type Mistake } from './fields.js';
import { typingSpeed } from './steps/keyboard.js';
import { readSteps, stepsSchema, type ReadStep } from './steps/read.js';
import type { SceneOptions } from './types.js';

export const BAR_HEIGHT = 32;

export interface FrameStyle {
  padding: number;
  background: Colour;
  radius: number;
  bar: boolean;
  title?: string;
  /** The width of a phone's body around the page. */
  bezel?: number;
}

export interface ServerSettings {
  command: string;
  url?: string;
  timeout?: number;
}

/** The scene's own keys, valid and complete. */
export interface SceneSettings {
  setup: ReadStep[];
  steps: ReadStep[];
  cursor: boolean;
  typingSpeed: number;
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

const FRAME_FIELDS = {
  padding: decimal(0, 1000),
  background: colour,
  radius: decimal(0, 200),
  bar: toggle,
  title: text,
};
const USUAL_FRAME: FrameStyle = { padding: 32, background: colour.parse('#334155'), radius: 10, bar: true };
const SERVER_FIELDS = { command: text, url: webAddress, timeout: positiveTime };

export const SCENE_SCHEMAS: Record<keyof SceneOptions, Record<string, unknown>> = {
  setup: { ...stepsSchema(), description: 'Steps that are done before the recording, and not shown' },
  steps: { ...stepsSchema(), description: 'Steps that are recorded. They set the length' },
  cursor: { ...toggle.schema, description: 'Draws a cursor when a step points at something' },
  typingSpeed: { ...typingSpeed.schema, description: 'Characters a second' },
  frame: {
    anyOf: [toggle.schema, schemaOf(FRAME_FIELDS)],
    description: 'Sets the page in a window on a backdrop',
  },
  server: {
    anyOf: [text.schema, schemaOf(SERVER_FIELDS, ['command'])],
    description: 'A command that serves the input',
  },
};

export function readSceneSettings(
  given: Partial<Record<keyof SceneOptions, unknown>>,
  mistakes: Mistake[],
): SceneSettings {
  const { setup, steps, frame, server, cursor, typingSpeed: speed } = given;
  const simple = readFields(
    'A scene',
    { cursor: toggle, typingSpeed },
    { cursor, typingSpeed: speed },
    [],
    mistakes,
  );
  return {
    setup: readSteps(setup, 'setup', mistakes),
    steps: readSteps(steps, 'steps', mistakes),
    cursor: simple.cursor ?? true,
    typingSpeed: simple.typingSpeed ?? 12,
    frame: readFrame(frame, mistakes),
    server: readServer(server, mistakes),
  };
}

function readFrame(given: unknown, mistakes: Mistake[]): FrameStyle | undefined {
  if (isMapping(given))
    return { ...USUAL_FRAME, ...readFields('frame', FRAME_FIELDS, given, ['frame'], mistakes) };
  return given !== undefined && readValue('frame', toggle, given, ['frame'], mistakes)
    ? USUAL_FRAME
    : undefined;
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
