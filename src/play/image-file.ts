import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BAND_ROWS, bandBoxes, bandsOf, redrawn, redrawnLater } from '../system/bands.js';
import { LONGEST_SIDE } from '../options/picture.js';
import type { DisposalStack } from '../system/disposal.js';
import type { Image } from '../system/images.js';
import { pixelKernel } from '../system/pixel-kernel.js';
import { temporaryFolder } from '../system/temporary.js';

/** The kernel's memory has room for a band, and then for that band packed. Both may run over by a few bytes. */
const PACKED_AT = 4 * LONGEST_SIDE * BAND_ROWS + 16;

/** Where some bytes are in the file. */
interface Piece {
  start: number;
  length: number;
}

/** A raw image has a piece for each band. A compressed one is a single piece, which is stored as it is. */
export interface StoredImage extends Pick<Image, 'format' | 'width' | 'height'> {
  pieces: Piece[];
}

/**
 * Keeps a series of images in a temporary file. What an image shares with the one before is stored once. Bands are
 * packed as runs of pixels, because zlib would take longer than the browser does to draw them.
 */
export class ImageFile {
  bytes = 0;
  private descriptor: number;
  private readonly kernel = pixelKernel(2 * PACKED_AT);
  private readonly memory = Buffer.from(this.kernel.memory);
  private added: { parts: Buffer[]; stored: StoredImage } | undefined;
  private given: { stored: StoredImage; image: Image } | undefined;
  private loaded: { stored: StoredImage; image: Image } | undefined;

  /** The file is removed when `stack` is disposed. */
  constructor(stack: DisposalStack) {
    this.descriptor = openSync(join(temporaryFolder(stack), 'images'), 'a+');
    // A late read must fail, and not reach another file that has been given the number.
    stack.defer(() => (closeSync(this.descriptor), (this.descriptor = -1)));
  }

  /** An image with the same bytes as the last gives the same object. */
  add(image: Image): StoredImage {
    const { format, width, height } = image;
    const parts = format === 'raw' ? bandsOf(image) : [image.data];
    const before = isAlike(this.added?.stored, image) ? this.added : undefined;
    const { bytes } = this;
    const pieces = parts.map((part, index) =>
      before && (before.parts[index] === part || before.parts[index]!.equals(part))
        ? before.stored.pieces[index]!
        : this.write(format === 'raw' ? this.packed(part, width) : part),
    );
    this.added = {
      parts,
      stored: before && bytes === this.bytes ? before.stored : { format, width, height, pieces },
    };
    return this.added.stored;
  }

  /** The same object as the last time for the same image. A raw one is read only when its pixels are needed. */
  get(stored: StoredImage): Image {
    if (this.given?.stored === stored) return this.given.image;
    const { pieces, ...rest } = stored;
    const image: Image =
      rest.format === 'raw'
        ? redrawnLater(rest, () => this.load(stored, image))
        : { ...rest, data: this.read(pieces[0]!, Buffer.allocUnsafe(pieces[0]!.length)) };
    this.given = { stored, image };
    return image;
  }

  private load(stored: StoredImage, image: Image): Image {
    const [{ kernel, memory }, { pieces, width }] = [this, stored];
    const before = isAlike(this.loaded?.stored, stored) ? this.loaded : undefined;
    const changed = bandBoxes(stored).filter((_, index) => before?.stored.pieces[index] !== pieces[index]);
    const made = redrawn(before?.image, stored, changed, (pixels, { y }) => {
      const piece = pieces[y / BAND_ROWS]!;
      this.read(piece, memory.subarray(PACKED_AT));
      kernel.unpack(PACKED_AT, PACKED_AT + piece.length, 4 * width, 0);
      memory.copy(pixels);
    });
    this.loaded = { stored, image };
    return made;
  }

  private packed(band: Buffer, width: number): Buffer {
    const { kernel, memory } = this;
    return memory.subarray(PACKED_AT, kernel.pack(0, band.copy(memory), 4 * width, PACKED_AT));
  }

  private write(data: Buffer): Piece {
    writeFileSync(this.descriptor, data);
    return { start: (this.bytes += data.length) - data.length, length: data.length };
  }

  private read({ start, length }: Piece, into: Buffer): Buffer {
    if (readSync(this.descriptor, into, 0, length, start) < length)
      throw new Error('The temporary file of frames has been cut short.');
    return into;
  }
}

function isAlike(one: StoredImage | undefined, other: Omit<StoredImage, 'pieces'>): boolean {
  return one?.format === other.format && one.width === other.width && one.height === other.height;
}
