import { checkDestination } from '../encode/index.js';
import { UsageError } from '../system/errors.js';
import type { CapturedFrame } from './frame-loop.js';
import { toPng } from './pictures.js';
import type { Request } from './request.js';
import type { Screenshots } from './screenshots.js';

/** A PNG with no place for a frame number in its name. */
export function isStill(output: string): boolean {
  return /\.png$/i.test(output) && !/%\d{0,2}d/.test(output.replace(/.*[/\\]/, '').replaceAll('%%', ''));
}

/** The outputs that hold one picture: the first frame, or the last if steps or `--until` lead up to it. */
export class Stills {
  readonly paths: string[];
  /** There is no other output, so no frame after the picture is needed. */
  readonly isOnlyOutput: boolean;
  readonly takesLast: boolean;
  frame: CapturedFrame | undefined;

  constructor({ outputs, settings, hasSteps = false }: Request) {
    this.paths = outputs.filter(isStill);
    this.isOnlyOutput = this.paths.length > 0 && this.paths.length === outputs.length;
    this.takesLast =
      this.isOnlyOutput && settings.start === undefined && (hasSteps || settings.until !== undefined);
    for (const path of this.paths) checkDestination(path, false);
    if (settings.fullPage && !this.isOnlyOutput)
      throw new UsageError('--full-page makes one picture. Name only a PNG as the output, such as page.png.');
  }

  add(frame: CapturedFrame): void {
    if (this.paths.length > 0 && (this.takesLast || frame.index === 0)) this.frame = frame;
  }

  async keepIn(screenshots: Screenshots): Promise<void> {
    for (const path of this.paths) screenshots.keep(path, await toPng(this.frame!.image));
  }
}
