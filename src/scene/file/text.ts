import { isUtf8 } from 'node:buffer';
import { UsageError } from '../../system/errors.js';
import { decodeText, readUserBytes } from '../../system/user-files.js';

const LARGEST_SCENE_BYTES = 2 ** 20;

/** One UTF-8 sequence, or else one byte beyond ASCII. */
const NON_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
/** Four accented letters in a row, outside a comment, suggest another alphabet and not Windows-1252. */
const OTHER_ALPHABET = /^[^#]*[\xc0-\xff]{4}/;

/** A scene's text. One that is not UTF-8 is read as Windows-1252 if that makes sense, and `notice` then says so. */
export async function readSceneText(name: string): Promise<{ text: string; notice?: string }> {
  const bytes = await readUserBytes(
    'a scene',
    name,
    LARGEST_SCENE_BYTES,
    'Split it, or move its scripts to files',
  );
  const isUtf16 = bytes.subarray(0, 2).includes(0) || /^(fffe|feff)/.test(bytes.toString('hex', 0, 2));
  if (isUtf16 || isUtf8(bytes)) return { text: decodeText(bytes) };

  const lines = bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .split(/\r\n?|\n/);
  const isStray = (line: string): boolean => !isUtf8(Buffer.from(line, 'latin1'));
  const foreign = lines.findIndex(
    (line) => isStray(line) && OTHER_ALPHABET.test(line.replace(/(['"])#/g, '$1')),
  );
  if (foreign >= 0)
    throw new UsageError(
      `${name}:${foreign + 1}: This line is not UTF-8. Its encoding looks like a code page such as Windows-1251 or Shift JIS. Save the file as UTF-8.`,
    );
  const decode = (sequence: string): string => decodeText(Buffer.from(sequence, 'latin1'));
  return {
    text: lines.map((line) => line.replace(NON_ASCII, decode)).join('\n'),
    notice: `${name}:${lines.findIndex(isStray) + 1}: This line is not UTF-8, so its encoding is taken to be Windows-1252. Save the file as UTF-8.`,
  };
}

/** Finds what was copied along with a scene from a web page. That is the cause of the other mistakes in the file. */
export function pastingMistake(name: string, text: string): string | undefined {
  const causes: Array<[RegExp, string]> = [
    [/^(```|~~~)/, 'This is a code fence from Markdown. Remove it.'],
    [
      /^[ -]*\u00a0|^[ -]*[\w$]+:\u00a0/,
      'This line has a no-break space where YAML needs an ordinary one. Type it again.',
    ],
  ];
  const found = text
    .split('\n')
    .flatMap((line, index) =>
      causes.filter(([pattern]) => pattern.test(line)).map(([, advice]) => `${name}:${index + 1}: ${advice}`),
    );
  return found.length > 0 ? found.slice(0, 10).join('\n') : undefined;
}
