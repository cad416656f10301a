import type { RedactRule, Target } from '../mocks/protocol.js';
import type { FrameStyle } from '../options/frame-style.js';
import type { Settings } from '../options/schema.js';
import type { Voice } from '../options/sound.js';
import type { Theme } from '../options/theme.js';
import type { Size } from '../system/boxes.js';
import type { Command, Server } from './server.js';
import { STEPS, type ReadStep } from './steps/index.js';
import { LOOK_STEPS } from './steps/looks.js';

/** All that a recording is made from. It is plain data, valid and complete. */
export interface Request {
  input: string;
  outputs: string[];
  settings: Settings;
  /** Done before the recording, and not shown. */
  setup: ReadStep[];
  steps: ReadStep[];
  /** More steps will come, one by one, from the caller of `open()`. */
  isLive?: boolean;
  typingSpeed: number;
  /** Undefined for the page's own pixels, whatever the steps say. */
  looks: Looks | undefined;
  /** Never empty. */
  redact?: RedactRule[];
  crop?: Crop;
  server: Server | undefined;
  /** Runs once the server answers, and before the page is loaded. */
  before?: Command;
  /** Speaks the texts of `say` steps. Its paths start from `folder`. Without one, the system's usual voice speaks. */
  voice?: Voice & { folder: string };
  /** The values that `${NAME}` has filled in. */
  secrets: string[];
  /** Describes the clip in embeds. */
  alt?: string;
  /** The scene file that it was read from. */
  file?: string;
  /** Where the page's picture goes when a step fails. */
  failurePicture?: string;
  /** The length of the baseline that it is compared with. One that was stored without an SVG's end keeps that length. */
  baselineFrames?: number;
  /** Says of a scene file that its encoding was guessed. */
  notices: string[];
  /** What another tool's file did that has no step. */
  leftOut?: string[];
}

/** The film shows only this element, with so many CSS pixels around it. */
export interface Crop {
  to: Target;
  padding: number;
}

/** What is drawn over and around the page. */
export interface Looks {
  /** With `oncePointed`, the cursor appears when a step first moves it. */
  cursor: boolean | 'oncePointed';
  keys: boolean | 'all';
  zoomsByItself: boolean;
  frame: FrameStyle | undefined;
  theme: Theme | undefined;
  /** For text, unless the theme names a font. */
  defaultFont: 'shipped' | 'system';
  /** The cursor takes the page's shapes, and labels and zooms move for the pointer. */
  followsPointer: boolean;
  /** Scales and blends with the rounding that version 1 of baselines holds. */
  matchesOldBaselines?: boolean;
  /** The film's size, unless its output has its own. */
  canvas: Size | undefined;
  ownCanvases: Array<{ file: string; canvas: Size }>;
  /** The film fades back to its first frame. */
  isSeamless: boolean;
}

/** Without an output, the canvas of screenshots, `frames()` and the preview. */
export function canvasOf({ looks, outputs }: Request, output?: string): Size | undefined {
  const own = (path?: string): Size | undefined =>
    looks?.ownCanvases.find(({ file }) => file === path)?.canvas;
  return own(output) ?? looks?.canvas ?? (output === undefined ? own(outputs[0]) : undefined);
}

export function hasCanvas({ canvas, ownCanvases }: Looks): boolean {
  return canvas !== undefined || ownCanvases.length > 0;
}

export function hasSteps({ steps, isLive = false }: Request): boolean {
  return isLive || steps.length > 0;
}

/** False for a plain page, even with `--click` or `--wait-for`. */
export function isScene({ setup, steps, looks }: Request): boolean {
  const isFilm = looks !== undefined && (looks.frame !== undefined || looks.isSeamless || hasCanvas(looks));
  return isFilm || [...setup, ...steps].some(({ flag }) => !flag);
}

/** The looks as far as the request uses them. Undefined if nothing is drawn, so that the page's pictures pass through. */
export function drawnLooks(request: Request): Looks | undefined {
  const { looks, setup, steps, isLive } = request;
  if (!looks || isLive) return looks;
  const cursor =
    looks.cursor && steps.some(({ name, given }) => STEPS[name].points && (name !== 'type' || given.into));
  const hasLookStep = [...setup, ...steps].some(({ name }) => name in LOOK_STEPS);
  const isDrawnOn =
    cursor || hasLookStep || looks.frame || looks.keys || looks.zoomsByItself || hasCanvas(looks);
  return isDrawnOn && isScene(request) ? { ...looks, cursor } : undefined;
}

/** The files that a request writes, by their names as given. */
export function writtenBy({ outputs, setup, steps, settings }: Request): string[] {
  const screenshots = [...setup, ...steps].filter(({ name }) => name === 'screenshot');
  const all = [...outputs, ...screenshots.map(({ given }) => given.file as string), settings.saveHar ?? []];
  return [...new Set(all.flat())];
}
