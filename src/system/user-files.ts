import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { codeOf, messageOf, UsageError } from './errors.js';

/** Reads a text file that `flag` names, in whatever encoding an editor saved it. */
export async function readUserText(flag: string, path: string): Promise<string> {
  try {
    return decodeText(await readFile(path));
  } catch (error) {
    const reason = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new UsageError(`Cannot read "${path}" for ${flag}: ${reason}.`);
  }
}

function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'windows-1252').decode(bytes);
}
