import { UsageError } from '../system/errors.js';
import { ENCODING, type EncodingOptions } from './encoding.js';
import { PAGE, type PageOptions } from './page.js';
import { parseGroup } from './parse.js';
import { PICTURE, type PictureOptions } from './picture.js';
import { RUNNING, type RunningOptions } from './running.js';
import { didYouMean } from './suggest.js';
import { TIME, type TimeOptions } from './time.js';
import type { Parsed } from './value.js';

/** The one schema behind flags, scene keys and the API. */
export const GROUPS = { Time: TIME, Picture: PICTURE, Page: PAGE, Encoding: ENCODING, Running: RUNNING };
export const OPTIONS = { ...TIME, ...PICTURE, ...PAGE, ...ENCODING, ...RUNNING };

export type CaptureOptions = TimeOptions & PictureOptions & PageOptions & RunningOptions;
export type Options = CaptureOptions & EncodingOptions;

/** Options that are valid and complete. */
export type Settings = Parsed<typeof OPTIONS>;

/** Checks `given`. `otherKeys` are the caller's own, and only serve to suggest a spelling. */
export function parseSettings(given: object, otherKeys: readonly string[] = []): Settings {
  const known = [...Object.keys(OPTIONS), ...otherKeys];
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`There is no option "${unknown}".${didYouMean(unknown, known)}`);
  const settings = parseGroup(OPTIONS, given);
  return {
    ...settings,
    width: settings.width ?? settings.size?.width,
    height: settings.height ?? settings.size?.height,
  };
}
