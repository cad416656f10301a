import { isAscii, isUtf8 } from 'node:buffer';

const DECLARED_ENCODING = /<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)/i;
const EAST_ASIAN = /^(gb|big5|euc-|shift_jis)/;
const UTF8_SEQUENCE_OR_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const CODE_PAGES: Record<string, string> = {
  cp932: 'sjis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
  macroman: 'mac',
};
const WINDOWS_1252 =
  decodeAs('windows-1252', Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))) ?? '';

export interface Decoded {
  text: string;
  /** No declared encoding fits the bytes, so those that are not UTF-8 were read as Windows-1252. */
  isGuessed: boolean;
}

/** Trusts the bytes over any declared encoding, because editors change a file's encoding and keep its declaration. */
export function decode(bytes: Buffer, charset?: string): Decoded {
  const text = decodeWide(bytes) ?? decodeNarrow(bytes, charset);
  return { text: text ?? decodeMixed(bytes), isGuessed: text === undefined };
}

/** Detects UTF-16 and UTF-32 by a byte-order mark, or by the zero bytes of the first character, which is ASCII. */
function decodeWide(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|(?!00)..00)0000/.test(start)) return decodeUtf32(bytes, (at) => bytes.readUInt32LE(at));
  if (/^0000(feff|00(?!00))/.test(start)) return decodeUtf32(bytes, (at) => bytes.readUInt32BE(at));
  const wholeUnits = bytes.subarray(0, bytes.length - (bytes.length % 2));
  if (/^(fffe|(?!00)..00)/.test(start)) return new TextDecoder('utf-16le').decode(wholeUnits);
  if (/^(feff|00(?!00))/.test(start)) return new TextDecoder('utf-16be').decode(wholeUnits);
  return undefined;
}

function decodeUtf32(bytes: Buffer, read: (at: number) => number): string {
  const utf16 = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = read(at);
    length += utf16.write(String.fromCodePoint(code > 0x10ffff ? 0xfffd : code), length, 'utf16le');
  }
  return new TextDecoder('utf-16le').decode(utf16.subarray(0, length));
}

function decodeNarrow(bytes: Buffer, charset: string | undefined): string | undefined {
  const utf8 = isUtf8(bytes) ? bytes.toString() : undefined;
  if (bytes.toString('hex', 0, 3) === 'efbbbf') return utf8;
  const declared = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 1024))?.[1];
  for (const encoding of [charset, declared].map(legacyEncodingOf)) {
    if (!encoding || (utf8 !== undefined && !mayPassForUtf8(encoding, bytes, utf8))) continue;
    const text = decodeAs(encoding, bytes);
    if (text !== undefined) return text;
  }
  return utf8;
}

/** Whether text in `encoding` may be valid UTF-8 by chance, as ISO-2022-JP and a few East Asian characters are. */
function mayPassForUtf8(encoding: string, bytes: Buffer, utf8: string): boolean {
  if (encoding === 'iso-2022-jp') return isAscii(bytes);
  return EAST_ASIAN.test(encoding) && !/[\u0800-\uffff]/.test(utf8);
}

function legacyEncodingOf(label: string | undefined): string | undefined {
  const typed = label?.trim().toLowerCase() ?? '';
  const bare = typed.replace(/[-_ ]/g, '');
  for (const name of [typed, typed.replace(/[_ ]/g, '-'), CODE_PAGES[bare] ?? bare]) {
    try {
      const { encoding } = new TextDecoder(name);
      return encoding.startsWith('utf-') ? undefined : encoding;
    } catch {
      // Try the next spelling.
    }
  }
  return undefined;
}

function decodeAs(encoding: string, bytes: Buffer): string | undefined {
  try {
    // Without `stream`, Node 20 decodes Windows-1252 as Latin-1 and loses € and curly quotes.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** Reads valid sequences as UTF-8 and other bytes as Windows-1252, so that a few pasted bytes garble nothing else. */
function decodeMixed(bytes: Buffer): string {
  let text = '';
  const latin1 = bytes.toString('latin1');
  // Work in slices that end between characters, because `replace` holds all its matches in memory.
  for (const [slice] of latin1.matchAll(/[^]{1,65536}[\x80-\xbf]{0,3}/g)) {
    text += slice.replace(UTF8_SEQUENCE_OR_BYTE, (found) =>
      found.length > 1 ? Buffer.from(found, 'latin1').toString() : WINDOWS_1252.charAt(found.charCodeAt(0)),
    );
  }
  return text;
}
