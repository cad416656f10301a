import { bandsOf } from '../../system/bands.js';
import { RecordingError } from '../../system/errors.js';
import { jpegSize } from '../../system/image-formats.js';
import type { Image } from '../../system/images.js';
import type { FrameFormat, Size } from '../types.js';
import { pngOfPixels, splitPng, textChunk, type PngParts } from './png.js';

/** Selects frames tagged as new, so an ffmpeg that ignores the tags fails instead of showing one-pixel stand-ins. */
export const DROP_REPEATS = 'metadata=mode=select:key=pagereel:value=new';
const NEW = textChunk('pagereel', 'new');
const REPEAT = textChunk('pagereel', 'repeat');

/** The most repeats in a row. ffmpeg encodes repeats only when the next real frame arrives, and is idle until then. */
const LONGEST_GAP = 30;

/** Gives the bytes for each frame, and for the end. */
export interface Stream {
  next(image: Image): Promise<Buffer[]>;
  end(): Buffer[];
}

/**
 * Turns frames into the bytes of an image2pipe. A repeated frame is sent as a one-pixel stand-in PNG that keeps the
 * timing. ffmpeg drops the stand-in and repeats the previous frame, which it has already converted.
 */
export class FrameStream implements Stream {
  private readonly standIn = pngOfPixels([Buffer.alloc(4)], { width: 1, height: 1 }, true).then((png) =>
    Buffer.concat(tagged(png, REPEAT)),
  );
  private image: Image | undefined;
  private bytes: Buffer[] = [];
  private gap = 0;

  /** `isStored` means that the bytes are also saved to a file, so raw pixels are worth compressing. */
  constructor(
    private readonly picture: FrameFormat,
    private readonly isStored: boolean,
  ) {}

  /** A stand-in is held back until the next call, because the stream must end with a real frame. */
  async next(image: Image): Promise<Buffer[]> {
    const heldBack = this.gap > 0 ? [await this.standIn] : [];
    if (image !== this.image) {
      this.bytes = await this.prepare(image);
      this.image = image;
    } else if (this.picture.format !== 'jpeg' && this.gap < LONGEST_GAP) {
      this.gap++;
      return heldBack;
    }
    this.gap = 0;
    return [...heldBack, ...this.bytes];
  }

  end(): Buffer[] {
    return this.gap > 0 ? this.bytes : [];
  }

  private async prepare(image: Image): Promise<Buffer[]> {
    const [{ picture }, { format }] = [this, this.picture];
    if (format === 'jpeg') {
      checkedSize(jpegSize(image.data), picture);
      return [image.data];
    }
    if (format === 'png') return tagged(checkedSize(splitPng(image.data), picture), NEW);
    checkedSize(image.format === 'raw' ? image : undefined, picture);
    return tagged(await pngOfPixels(bandsOf(image), image, this.isStored), NEW);
  }
}

/** ffmpeg would silently stretch a picture of another size. */
export function checkedSize<Found extends Size>(
  found: Found | undefined,
  { width, height, format }: FrameFormat,
): Found {
  if (found?.width === width && found.height === height) return found;
  const got = found ? `one of ${found.width}x${found.height}` : 'a damaged one';
  throw new RecordingError(
    `Each frame must be a ${width}x${height} ${format.toUpperCase()}, but the browser gave ${got}.`,
  );
}

function tagged({ head, rest }: PngParts, tag: Buffer): Buffer[] {
  return [head, tag, ...rest];
}
