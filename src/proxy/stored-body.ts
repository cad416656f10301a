import { EventEmitter, once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import type { IncomingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { DisposalStack } from '../system/disposal.js';
import { temporaryFolder } from '../system/temporary.js';

const MEMORY_BYTES = 16 * 2 ** 20;
/** A response larger than this is treated as an endless stream, and is cut off before it fills the disk. */
const LARGEST_BYTES = 4 * 2 ** 30;

export interface SavedFile {
  file: string;
  headers: IncomingHttpHeaders;
}

/** Keeps response bodies to be read again: the first `MEMORY_BYTES` in memory, and the rest on disk. */
export class BodyStore {
  private memoryLeft = MEMORY_BYTES;
  private folder: string | undefined;
  private count = 0;

  constructor(private readonly stack: DisposalStack) {}

  keep(body: Readable): StoredBody {
    return new StoredBody(body, this);
  }

  /** Writes a whole body to a file of its own. */
  async save(body: Readable, headers: IncomingHttpHeaders = {}): Promise<SavedFile> {
    const file = this.newFile();
    await pipeline(body, createWriteStream(file));
    return { file, headers };
  }

  hasRoomFor(bytes: number): boolean {
    return (this.memoryLeft -= bytes) >= 0;
  }

  newFile(): string {
    return join((this.folder ??= temporaryFolder(this.stack)), `body-${this.count++}`);
  }
}

/** A body that can be read from its start any number of times, even while it is still arriving. */
export class StoredBody {
  size = 0;
  isComplete = false;
  private error: Error | undefined;
  private readonly inMemory: Buffer[] = [];
  private file: { path: string; size: number } | undefined;
  private readonly progress = new EventEmitter().setMaxListeners(0);

  constructor(source: Readable, store: BodyStore) {
    void this.fill(source, store)
      .then(
        () => (this.isComplete = true),
        (error: Error) => (this.error = error),
      )
      .then(() => this.progress.emit('change'));
  }

  /** With `soFar`, the stream ends after the bytes that have arrived, instead of waiting for the rest. */
  read(soFar = false): Readable {
    return Readable.from(this.chunks(soFar), { objectMode: false });
  }

  /** Returns a function that gives the next so many bytes, from the start on. One call must end before the next. */
  reader(): (bytes: number) => Promise<Buffer> {
    const chunks = this.chunks(false);
    let rest: Buffer = Buffer.alloc(0);
    return async (bytes) => {
      const parts = [rest];
      for (let size = rest.length; size < bytes; size += parts.at(-1)!.length) {
        const { done, value } = (await chunks.next()) as IteratorResult<Buffer, undefined>;
        if (done) break;
        parts.push(value);
      }
      const all = parts.length === 1 ? rest : Buffer.concat(parts);
      rest = all.subarray(bytes);
      return all.subarray(0, bytes);
    };
  }

  private async fill(source: Readable, store: BodyStore): Promise<void> {
    let handle: FileHandle | undefined;
    try {
      for await (const chunk of source as AsyncIterable<Buffer>) {
        if (this.size + chunk.length > LARGEST_BYTES) throw new Error('it is too large to be kept');
        if (store.hasRoomFor(chunk.length)) this.inMemory.push(chunk);
        else {
          this.file ??= { path: store.newFile(), size: 0 };
          await (handle ??= await open(this.file.path, 'a')).appendFile(chunk);
          this.file.size += chunk.length;
        }
        this.size += chunk.length;
        this.progress.emit('change');
      }
    } finally {
      await handle?.close();
    }
  }

  private async *chunks(soFar: boolean): AsyncGenerator<Buffer> {
    for (let [index, start] = [0, 0]; ;) {
      const { path = '', size = 0 } = this.file ?? {};
      if (index < this.inMemory.length) yield this.inMemory[index++]!;
      else if (start < size) {
        yield* createReadStream(path, { start, end: size - 1 }) as AsyncIterable<Buffer>;
        start = size;
      } else if (this.isComplete || soFar) return;
      else if (this.error) throw this.error;
      else await once(this.progress, 'change');
    }
  }
}
