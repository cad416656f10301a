import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { constants, deflateRaw, inflateRaw } from 'node:zlib';
import type { DisposalStack } from '../system/disposal.js';
import { blankPam, pamPixels, type Image } from '../system/images.js';
import { temporaryFolder } from '../system/temporary.js';
import type { Picture } from './capture.js';

const [pack, unpack] = [promisify(deflateRaw), promisify(inflateRaw)];
const QUICKLY = { level: constants.Z_BEST_SPEED, chunkSize: 2 ** 20 };
const LENGTH_BYTES = 4;

/** A compressed image is stored as it is. Of a raw one, `data` has only the rows that differ from the image before. */
interface StoredImage extends Image {
  firstRow: number;
}

/**
 * Keeps frames in a temporary file, so that memory stays flat with their number, and gives them back in order. A repeated
 * image is stored once, and comes back as one object. Beside its picture, a frame may hold any plain data.
 */
export class FrameFile<Frame extends { picture: Picture }> {
  private last: Image | undefined;
  private size = 0;

  /** The file is removed when `stack` is disposed. */
  static async create<Frame extends { picture: Picture }>(stack: DisposalStack): Promise<FrameFile<Frame>> {
    const file = await open(join(temporaryFolder(stack), 'frames'), 'a+');
    stack.defer(() => file.close());
    return new FrameFile(file);
  }

  private constructor(private readonly file: FileHandle) {}

  /** Wait for one call before the next. */
  async add({ picture: { image, view }, ...rest }: Frame): Promise<void> {
    const entry = serialize([rest, view, await this.changeTo(image)]);
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(entry.length);
    await this.file.appendFile(Buffer.concat([length, entry]));
    this.size += LENGTH_BYTES + entry.length;
    this.last = image;
  }

  /** All frames that have been added. It can be called again. */
  async *frames(): AsyncGenerator<Frame, void, void> {
    let [position, image] = [0, undefined as Image | undefined];
    const read = async (length: number): Promise<Buffer> => {
      const { buffer, bytesRead } = await this.file.read(Buffer.allocUnsafe(length), 0, length, position);
      if (bytesRead < length) throw new Error('The temporary file of frames has been cut short.');
      position += length;
      return buffer;
    };
    while (position < this.size) {
      const entry = await read((await read(LENGTH_BYTES)).readUInt32LE());
      const [rest, view, change] = deserialize(entry) as [object, Picture['view'], StoredImage | undefined];
      if (change) image = await restored(change, image);
      yield { ...rest, picture: { image, view } } as Frame;
    }
  }

  /** Undefined if the image is the same as the last. */
  private async changeTo(image: Image): Promise<StoredImage | undefined> {
    const { last } = this;
    if (last === image || last?.data.equals(image.data)) return undefined;
    if (image.format !== 'pam') return { ...image, firstRow: 0 };
    const [pixels, rowBytes] = [pamPixels(image), image.width * 4];
    const before = last && isAlike(last, image) ? pamPixels(last) : undefined;
    const isSame = (row: number): boolean =>
      before?.compare(pixels, row * rowBytes, (row + 1) * rowBytes, row * rowBytes, (row + 1) * rowBytes) ===
      0;
    let [firstRow, end] = [0, image.height];
    while (firstRow < end && isSame(firstRow)) firstRow++;
    while (end > firstRow && isSame(end - 1)) end--;
    return {
      ...image,
      firstRow,
      data: await pack(pixels.subarray(firstRow * rowBytes, end * rowBytes), QUICKLY),
    };
  }
}

async function restored({ firstRow, ...stored }: StoredImage, before: Image | undefined): Promise<Image> {
  if (stored.format !== 'pam') return stored;
  const { image, pixels } = blankPam(stored);
  if (before && isAlike(before, image)) pamPixels(before).copy(pixels);
  (await unpack(stored.data, QUICKLY)).copy(pixels, firstRow * image.width * 4);
  return image;
}

function isAlike(one: Image, other: Image): boolean {
  return one.format === other.format && one.width === other.width && one.height === other.height;
}
