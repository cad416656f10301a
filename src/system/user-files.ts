import { isUtf8 } from 'node:buffer';
import { constants } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf, UsageError } from './errors.js';

const USUAL_LIMIT_BYTES = 64 * 2 ** 20;
const CHUNK_BYTES = 2 ** 16;
const PIPE_POLL_MS = 2;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder. Name a file in it',
  EACCES: 'you have no permission to read it',
  ELOOP: 'its links form a loop',
};

/**
 * The one way to read a user's file whole. `flag` says what it is for, and `advice` what to do about a larger one.
 * A pipe is read to its end, and a device is refused. The error's `cause` has a system code, such as `ENOENT`.
 */
export async function readUserBytes(
  flag: string,
  path: string,
  largestBytes = USUAL_LIMIT_BYTES,
  advice?: string,
): Promise<Buffer> {
  try {
    const bytes = await readUpTo(path, largestBytes);
    if (bytes) return bytes;
    throw new Error(
      `it is larger than the limit of ${largestBytes / 2 ** 20} MB${advice ? `. ${advice}` : ''}`,
    );
  } catch (cause) {
    const reason = REASONS[codeOf(cause) ?? ''] ?? messageOf(cause);
    throw new UsageError(`Cannot read "${path}" for ${flag}: ${reason}.`, { cause });
  }
}

/** Undefined if there is more. The size on disk is only a hint, because a pipe has none and a file may grow. */
async function readUpTo(path: string, largestBytes: number): Promise<Buffer | undefined> {
  const found = await stat(path);
  if (found.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
  if (!found.isFile() && !found.isFIFO()) throw new Error('it is not a regular file');
  if (found.size > largestBytes) return undefined;
  // A thread that is blocked on a pipe would keep the process from ever exiting.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    let buffer = Buffer.allocUnsafe(found.size + CHUNK_BYTES);
    for (let length = 0; length <= largestBytes;) {
      if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(2 * length, largestBytes + 1));
      const count = await readSome(file, buffer.subarray(length));
      if (count === 0) return buffer.subarray(0, length);
      length += count;
    }
    return undefined;
  } finally {
    await file.close();
  }
}

async function readSome(file: FileHandle, into: Buffer): Promise<number> {
  for (;;) {
    try {
      return (await file.read(into, 0, into.length, null)).bytesRead;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      await sleep(PIPE_POLL_MS);
    }
  }
}

/** Reads a text file that `flag` names, in whatever encoding an editor saved it. */
export async function readUserText(flag: string, path: string): Promise<string> {
  return decodeText(await readUserBytes(flag, path));
}

export async function readUserJson(flag: string, path: string, largestBytes: number): Promise<unknown> {
  return parseUserJson(flag, path, await readUserBytes(flag, path, largestBytes));
}

/** Errors never quote the file's content, which may hold secrets. */
export function parseUserJson(flag: string, path: string, bytes: Buffer): unknown {
  const refuse = (reason: string): never => {
    throw new UsageError(`Cannot read "${path}" for ${flag}: ${reason}.`);
  };
  const text = decodeText(bytes);
  if (text.startsWith('PK\x03\x04') || text.startsWith('\x1f')) refuse('it is compressed. Unpack it first');
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const isCut =
      /end of JSON|Unterminated/.test(messageOf(error)) || Number(position) >= text.trimEnd().length;
    const where = position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
    return refuse(
      text.trim() === ''
        ? 'it is empty'
        : `${isCut ? 'its JSON is cut off' : `it is not valid JSON${where}`}. Save it again`,
    );
  }
  // Programs write these files as Unicode. Guessing a code page would garble a whole file for one damaged byte.
  if (!isUtf8(bytes) && !bytes.includes(0)) refuse('it is not UTF-8. Save it again');
  return parsed;
}

export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  // Without `stream`, Node 20 decodes Windows-1252 as Latin-1 and loses € and curly quotes.
  return new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'windows-1252').decode(bytes, { stream: true });
}
