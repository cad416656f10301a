import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { codeOf, messageOf, UsageError } from './errors.js';

/** Reads a text file that `flag` names, in whatever encoding an editor saved it. */
export async function readUserText(flag: string, path: string): Promise<string> {
  return decodeText(await readUserBytes(flag, path));
}

export async function readUserBytes(flag: string, path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    const reason = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new UsageError(`Cannot read "${path}" for ${flag}: ${reason}.`);
  }
}

/** Errors never quote the file's content, which may hold secrets. */
export async function readUserJson(flag: string, path: string, largestBytes: number): Promise<unknown> {
  const refuse = (reason: string): never => {
    throw new UsageError(`Cannot read "${path}" for ${flag}: ${reason}.`);
  };
  const found = await stat(path).catch(() => undefined);
  if (found?.isCharacterDevice()) refuse('it is not a regular file');
  if (found && found.size > largestBytes)
    refuse(`it is larger than the limit of ${largestBytes / 2 ** 20} MB`);
  const bytes = await readUserBytes(flag, path);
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
