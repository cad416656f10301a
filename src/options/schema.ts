import { frameCount } from '../system/rate.js';
import type { Size } from '../system/boxes.js';
import { UsageError } from '../system/errors.js';
import { ENCODING } from './encoding.js';
import { PAGE } from './page.js';
import { parseGroup } from './parse.js';
import { LONGEST_SIDE, PICTURE, viewportOf } from './picture.js';
import { RUNNING } from './running.js';
import { didYouMean } from './suggest.js';
import { TIME } from './time.js';
import type { Parsed } from './value.js';
import { DEVICES, VISITOR } from './visitor.js';

/** The one schema behind flags, scene keys and the API. */
export const GROUPS = {
  Time: TIME,
  Picture: PICTURE,
  Visitor: VISITOR,
  Page: PAGE,
  Encoding: ENCODING,
  Running: RUNNING,
};
export const OPTIONS = { ...TIME, ...PICTURE, ...VISITOR, ...PAGE, ...ENCODING, ...RUNNING };

/** Options that are valid and complete. */
export interface Settings extends Parsed<typeof OPTIONS> {
  /** The device pixels per CSS pixel at which the page is drawn. It is above `scale` in a scene that zooms. */
  captureScale: number;
  /** For each canvas, how many of its pixels the whole page may come to span. A page is drawn finely enough for all. */
  shownSizes: Size[];
}

/** Checks `given`, and works out what follows from it. `otherKeys` are the caller's own, and only serve to suggest a spelling. */
export function parseSettings(given: object, otherKeys: readonly string[] = [], closestZoom = 1): Settings {
  const known = [...Object.keys(OPTIONS), ...otherKeys];
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`There is no option "${unknown}".${didYouMean(unknown, known)}`);
  const { device: name } = parseGroup(VISITOR, given);
  const device = name && DEVICES[name];
  const typed = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const parsed = parseGroup(OPTIONS, {
    ...(device && { scale: device.scale, userAgent: device.userAgent, touch: true }),
    ...typed,
  });
  const { size = device, width = size?.width, height = size?.height, alpha, splitAlpha } = parsed;
  if (parsed.fullPage && parsed.selector)
    throw new UsageError('--full-page and --selector each choose what is shown. Leave one out.');
  if (parsed.canvas && parsed.outputWidth)
    throw new UsageError("--canvas and --output-width each set the film's size. Leave one out.");
  const settings = { ...parsed, width, height, alpha: alpha || splitAlpha };
  return { ...settings, captureScale: captureScaleOf(settings, closestZoom), shownSizes: [] };
}

/** Zoomed text stays sharp because the whole scene is captured finely enough for its closest zoom. */
function captureScaleOf(settings: Parsed<typeof OPTIONS>, closestZoom: number): number {
  const { scale, outputWidth } = settings;
  if (closestZoom === 1) return scale;
  const { width, height } = viewportOf(settings);
  const needed = Math.ceil((outputWidth ? outputWidth / width : scale) * closestZoom - 1e-6);
  return Math.max(scale, Math.min(needed, Math.floor(LONGEST_SIDE / Math.max(width, height))));
}

/** The device pixels per CSS pixel for a page of this size. An SVG's size is known only once it is read. */
export function scaleFor({ captureScale, shownSizes }: Settings, { width, height }: Size): number {
  const needed = shownSizes.map((shown) => Math.min(shown.width / width, shown.height / height));
  const most = Math.floor(LONGEST_SIDE / Math.max(width, height));
  return Math.max(captureScale, Math.min(Math.ceil(Math.max(0, ...needed) - 1e-6), most));
}

export const DEFAULT_SECONDS = 5;

/** A guess at the length, which only decides between methods that give the same frames. */
export function expectedFrames({ duration = DEFAULT_SECONDS, fps }: Settings): number {
  return frameCount(duration, fps);
}
