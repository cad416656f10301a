import { checkDestination, hasNumbering, isSubtitles } from '../encode/index.js';
import { hasSteps, type Request } from '../play/request.js';
import { lasting } from '../system/bands.js';
import { UsageError } from '../system/errors.js';
import type { Image } from '../system/images.js';

/** A PNG with no place for a frame number in its name. */
export function isStill(output: string): boolean {
  return /\.png$/i.test(output) && !hasNumbering(output);
}

/** The outputs that hold one picture: the first frame, or the last if steps or `--until` lead up to it. */
export class Stills {
  readonly paths: string[];
  /** No frame after the first is needed. */
  readonly takesOneFrame: boolean;
  /** By path. */
  readonly images = new Map<string, Image>();
  private readonly showsLastFrame: boolean;

  constructor(request: Request) {
    const { outputs, settings } = request;
    this.paths = outputs.filter(isStill);
    const isOnlyOutput = this.paths.length > 0 && this.paths.length === outputs.length;
    const isLedUpTo = settings.start === undefined && (hasSteps(request) || settings.until !== undefined);
    this.takesOneFrame = isOnlyOutput && !isLedUpTo;
    this.showsLastFrame = isLedUpTo && outputs.every((path) => isStill(path) || isSubtitles(path));
    for (const path of this.paths) checkDestination(path, false);
    if (settings.fullPage && !isOnlyOutput)
      throw new UsageError('--full-page makes one picture. Name only a PNG as the output, such as page.png.');
  }

  add(index: number, paths: string[], image: Image): void {
    if (!this.showsLastFrame && index > 0) return;
    for (const path of paths) this.images.set(path, this.showsLastFrame ? image : lasting(image));
  }
}
