import { readSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { constants, deflateRaw, inflateRawSync } from 'node:zlib';
import { bandedImage, bandsOf } from '../system/bands.js';
import type { DisposalStack } from '../system/disposal.js';
import type { Image } from '../system/images.js';
import { temporaryFolder } from '../system/temporary.js';

const pack = promisify(deflateRaw);

/** Where some bytes are in the file, and how many they are when unpacked. */
interface Piece {
  start: number;
  length: number;
  unpacked: number;
}

/** A raw image has a piece for each band. A compressed one is a single piece, which is stored as it is. */
export interface StoredImage extends Pick<Image, 'format' | 'width' | 'height'> {
  pieces: Piece[];
}

/** Keeps a series of images in a temporary file, and not in memory. What an image shares with the one before is stored once. */
export class ImageFile {
  bytes = 0;
  private added: { parts: Buffer[]; stored: StoredImage } | undefined;
  private given: { stored: StoredImage; image: Image } | undefined;
  private loaded = new Map<Piece, Buffer>();

  /** The file is removed when `stack` is disposed. */
  static async create(stack: DisposalStack): Promise<ImageFile> {
    const file = await open(join(temporaryFolder(stack), 'images'), 'a+');
    stack.defer(() => file.close());
    return new ImageFile(file);
  }

  private constructor(private readonly file: FileHandle) {}

  /** Wait for one call before the next. An image with the same bytes as the last gives the same object. */
  async add(image: Image): Promise<StoredImage> {
    const { format, width, height } = image;
    const parts = format === 'raw' ? bandsOf(image) : [image.data];
    const { added } = this;
    const isAlike = added?.stored.format === format && added.stored.width === width;
    const known = parts.map((part, index) => {
      const before = isAlike ? added.parts[index] : undefined;
      return before === part || before?.equals(part) ? added!.stored.pieces[index] : undefined;
    });
    if (known.every(Boolean) && added?.stored.height === height) return (this.added = { ...added, parts }).stored;

    const fresh = parts.filter((_, index) => !known[index]);
    const packed =
      format === 'raw'
        ? await Promise.all(fresh.map((part) => pack(part, { level: constants.Z_BEST_SPEED })))
        : fresh;
    await this.file.appendFile(Buffer.concat(packed));
    const pieces = known.map((piece, index) => {
      if (piece) return piece;
      const [start, { length }] = [this.bytes, packed.shift()!];
      this.bytes += length;
      return { start, length, unpacked: parts[index]!.length };
    });
    this.added = { parts, stored: { format, width, height, pieces } };
    return this.added.stored;
  }

  /** The same object as the last time for the same image. A raw one is read only when its pixels are needed. */
  get(stored: StoredImage): Image {
    if (this.given?.stored === stored) return this.given.image;
    const { pieces, ...rest } = stored;
    const image =
      rest.format === 'raw'
        ? bandedImage(rest, () => this.bandsAt(pieces))
        : { ...rest, data: this.read(pieces[0]!) };
    this.given = { stored, image };
    return image;
  }

  private bandsAt(pieces: Piece[]): Buffer[] {
    const unpack = (piece: Piece): Buffer =>
      // With room to spare, zlib needs only one buffer.
      inflateRawSync(this.read(piece), { chunkSize: piece.unpacked + constants.Z_MIN_CHUNK });
    this.loaded = new Map(pieces.map((piece) => [piece, this.loaded.get(piece) ?? unpack(piece)]));
    return [...this.loaded.values()];
  }

  private read({ start, length }: Piece): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    if (readSync(this.file.fd, buffer, 0, length, start) < length)
      throw new Error('The temporary file of frames has been cut short.');
    return buffer;
  }
}
