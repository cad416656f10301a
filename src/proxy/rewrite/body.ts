import { pipeline, Readable } from 'node:stream';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { Reply } from '../exchange.js';

/** The most that the proxy holds in memory of one response, before and after decompression. */
export const LARGEST_REWRITTEN_BYTES = 128 * 2 ** 20;
/** The content encodings that every supported Node can decompress. */
export const READABLE_ENCODINGS = 'gzip, deflate, br';

type Decompress = (bytes: Buffer, options: object) => Promise<Buffer>;

const GZIP_FLAGS = { checksum: 2, extra: 4, name: 8, comment: 16 };
const zstd = Reflect.get(zlib, 'zstdDecompress') as typeof zlib.gunzip | undefined;
const DECOMPRESSORS: Record<string, Decompress | undefined> = {
  gzip: gunzip,
  'x-gzip': gunzip,
  br: promisify(zlib.brotliDecompress),
  zstd: zstd && promisify(zstd),
  // Some servers send raw deflate without the zlib header, and browsers accept it.
  deflate: (bytes, options) =>
    promisify(zlib.inflateRaw)(bytes.subarray((bytes[0]! & 0x0f) === 8 ? 2 : 0), options),
};

/** Like browsers, accepts gzip data that is truncated, has a wrong checksum, or has extra bytes at the end. */
function gunzip(bytes: Buffer, options: object): Promise<Buffer> {
  return promisify(zlib.gunzip)(bytes, options).catch((error: Error) => {
    if (error instanceof RangeError || bytes.readUInt16BE(0) !== 0x1f8b) throw error;
    const flags = bytes[3]!;
    let start = flags & GZIP_FLAGS.extra ? 12 + bytes.readUInt16LE(10) : 10;
    for (const text of [GZIP_FLAGS.name, GZIP_FLAGS.comment])
      if (flags & text) start = bytes.indexOf(0, start) + 1;
    return promisify(zlib.inflateRaw)(
      bytes.subarray(flags & GZIP_FLAGS.checksum ? start + 2 : start),
      options,
    );
  });
}

export async function readAll(body: Readable): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > LARGEST_REWRITTEN_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A reply's whole body, decompressed. */
export async function readBody({ body, headers }: Reply): Promise<Buffer> {
  let bytes = await readAll(body);
  const encodings = (headers['content-encoding'] ?? '').toLowerCase().split(/\s*,\s*/);
  for (const name of encodings.reverse()) {
    if (!Object.hasOwn(DECOMPRESSORS, name) || bytes.length === 0) continue;
    const undo = DECOMPRESSORS[name];
    if (!undo)
      throw new Error(`it came compressed with ${name}, which was not asked for and needs a newer Node`);
    bytes = await undo(bytes, {
      maxOutputLength: LARGEST_REWRITTEN_BYTES,
      ...(/gzip|deflate/.test(name) && { finishFlush: zlib.constants.Z_SYNC_FLUSH }),
    }).catch((error: unknown) => {
      throw error instanceof RangeError
        ? tooLarge()
        : new Error(`its ${name} data is damaged`, { cause: error });
    });
  }
  return bytes;
}

/** Accepts a truncated document if it ends with a closing tag, because browsers show it. Then calls `onEarlyEnd`. */
export async function withEarlyEndAllowed(reply: Reply, onEarlyEnd: () => void): Promise<Reply> {
  let failure: unknown;
  async function* untilFailure(): AsyncGenerator<Buffer> {
    try {
      yield* reply.body as AsyncIterable<Buffer>;
    } catch (error) {
      failure = error;
    }
  }
  const bytes = await readBody({ ...reply, body: Readable.from(untilFailure()) });
  if (failure && !/<\/[\w-]+>\s*$/.test(bytes.subarray(-256).toString('latin1'))) throw failure as Error;
  if (failure) onEarlyEnd();
  return withBody(reply, bytes);
}

/** The reply with `bytes` as its uncompressed body. */
export function withBody(reply: Reply, bytes: Buffer): Reply {
  const { 'content-encoding': _encoding, 'transfer-encoding': _transfer, ...headers } = reply.headers;
  return {
    ...reply,
    headers: { ...headers, 'content-length': String(bytes.length) },
    body: Readable.from([bytes]),
  };
}

function tooLarge(): Error {
  return new Error(`it is larger than the limit of ${LARGEST_REWRITTEN_BYTES / 2 ** 20} MB`);
}

/** A reply whose body is decompressed as it arrives, so that its pieces have the sizes that a page sees. */
export function decompressing(reply: Reply): Reply {
  const { 'content-encoding': encoding = '', ...headers } = reply.headers;
  const undo = /^(x-)?gzip$/i.test(encoding)
    ? zlib.createGunzip({ finishFlush: zlib.constants.Z_SYNC_FLUSH })
    : /^br$/i.test(encoding)
      ? zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH })
      : /^deflate$/i.test(encoding) && zlib.createInflate({ finishFlush: zlib.constants.Z_SYNC_FLUSH });
  return undo ? { ...reply, headers, body: pipeline(reply.body, undo, () => {}) } : reply;
}
