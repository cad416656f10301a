import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';
import { messageOf, UsageError } from './errors.js';

export const LARGEST_ARCHIVE_BYTES = 400 * 2 ** 20;
const MOST_FILES = 100_000;

export function isArchive(bytes: Buffer): boolean {
  return /^504b(0304|0506)/.test(bytes.toString('hex', 0, 4));
}

/** A user's ZIP file, in memory. Nothing is unpacked to disk, so the names in it lead nowhere. */
export class Archive {
  /** `flag` says what the file is for. */
  static async open(flag: string, path: string, bytes: Buffer): Promise<Archive> {
    const { fromBuffer } = (await import('yauzl')).default;
    const refuse = (reason: string): UsageError =>
      new UsageError(`Cannot read "${path}" for ${flag}: ${reason}.`);
    const damaged = (error: unknown): never => {
      throw refuse(
        `the archive is damaged or cut off (${messageOf(error).replace(/\..*/s, '')}). Save or download it again`,
      );
    };
    const zip = await promisify<Buffer, Options, ZipFile>(fromBuffer)(bytes, { lazyEntries: true }).catch(
      damaged,
    );
    if (zip.entryCount > MOST_FILES) throw refuse(`it holds more than the limit of ${MOST_FILES} files`);
    const entries = new Map<string, Entry>();
    await new Promise((resolve, reject) => {
      zip.on('entry', (entry: Entry) => (entries.set(entry.fileName, entry), zip.readEntry()));
      zip.on('end', resolve).on('error', reject).readEntry();
    }).catch(damaged);
    return new Archive(zip, entries, refuse, damaged);
  }

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
    /** Makes an error that names the archive. */
    readonly refusal: (reason: string) => UsageError,
    private readonly damaged: (error: unknown) => never,
  ) {}

  has(name: string): boolean {
    return this.entries.has(name);
  }

  namesLike(pattern: RegExp): string[] {
    return [...this.entries.keys()].filter((name) => pattern.test(name)).sort();
  }

  /** Refuses files that together unpack to too much. yauzl holds each to the size that it states. */
  checkSize(names: string[]): void {
    const bytes = names.reduce((sum, name) => sum + this.entries.get(name)!.uncompressedSize, 0);
    if (bytes > LARGEST_ARCHIVE_BYTES)
      throw this.refusal(
        `it unpacks to more than the limit of ${LARGEST_ARCHIVE_BYTES / 2 ** 20} MB. Record a shorter visit`,
      );
  }

  async read(name: string): Promise<Buffer> {
    this.checkSize([name]);
    const entry = this.entries.get(name)!;
    const open = promisify<Entry, Readable>(this.zip.openReadStream.bind(this.zip));
    const chunks = await open(entry)
      .then((stream) => stream.toArray())
      .catch(this.damaged);
    const bytes = Buffer.concat(chunks as Buffer[]);
    // Node 20's crc32 has its own answer for a buffer without memory.
    if (bytes.length > 0 && crc32(bytes) !== entry.crc32) this.damaged('a checksum is wrong');
    return bytes;
  }
}
