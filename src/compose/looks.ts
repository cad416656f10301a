import type { Mistake } from '../options/fields.js';
import type { Settings } from '../options/schema.js';
import type { CaptionPosition, Theme } from '../options/theme.js';
import type { Looks, Request } from '../play/request.js';
import type { Size } from '../system/boxes.js';
import { UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import type { DrawText } from './text/sprite.js';
import { readThemeFiles, shippedFont, systemFont, type ThemeFiles } from './theme-files.js';
import { asPhone } from './window-frame.js';

/** One film's looks, with their files read. `scale` is its pixels per CSS pixel, unless `outputWidth` or `canvas` sets its size. */
export interface LoadedLooks extends Looks, Pick<Settings, 'scale' | 'outputWidth' | 'alpha' | 'background'> {
  theme: Theme;
  files: ThemeFiles;
  /** Warns of characters that it cannot draw. */
  font: DrawText;
  /** For a caption that names no position. */
  captionPosition: CaptionPosition;
  /** The captions that stand below the window. Undefined stands for those that the caller of `open()` may give. */
  captionsBelow: Array<string | undefined>;
}

export async function loadLooks(
  { settings, setup, steps, isLive }: Request,
  looks: Looks,
  canvas: Size | undefined,
  job: Pick<Job, 'warn'>,
): Promise<LoadedLooks> {
  const [{ theme = {} }, { scale, outputWidth, alpha, background, device }] = [looks, settings];
  const mistakes: Mistake[] = [];
  const files = await readThemeFiles(theme, mistakes);
  if (mistakes[0]) throw new UsageError(mistakes[0].message);
  const draw = files.font ?? (looks.defaultFont === 'system' ? systemFont : shippedFont);
  const font: DrawText = async (...args) => {
    const sprite = await draw(...args);
    if (sprite.missing)
      job.warn(
        'missing-font',
        `No font here has "${sprite.missing}", so a caption, a card, a key or the frame shows a box in its place. Give theme a font file that has it.`,
      );
    return sprite;
  };
  const captionPosition = theme.caption?.position ?? (canvas ? 'below' : 'bottom');
  const captionsBelow: Array<string | undefined> = [...setup, ...steps]
    .filter(
      ({ name, given }) =>
        name === 'caption' && given.text && (given.position ?? captionPosition) === 'below',
    )
    .map(({ given }) => given.text as string);
  if (isLive && captionPosition === 'below') captionsBelow.push(undefined);
  return {
    ...looks,
    ...{ theme, files, font, scale, outputWidth, alpha, background, canvas, captionPosition, captionsBelow },
    frame: looks.frame && device ? asPhone(looks.frame) : looks.frame,
  };
}
