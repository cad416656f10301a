import sniffEncoding from 'html-encoding-sniffer';

/** The encoding that a byte-order mark, the header or a meta element gives, in that order. */
export function declaredEncoding(bytes: Buffer, headerCharset?: string): string | undefined {
  const sniff = (part: Buffer): string =>
    sniffEncoding(part, { transportLayerEncodingLabel: headerCharset, defaultEncoding: '' });
  // Browsers also honour a <meta charset> that comes after the first 1024 bytes, where the standard stops looking.
  const late = bytes.toString('latin1', 0, 65_536).search(/<meta\s[^>]*charset/i);
  return sniff(bytes) || (late >= 0 && sniff(bytes.subarray(late))) || undefined;
}

interface EditableText {
  /** One character for each byte, so that edits leave every other byte as it was. */
  text: string;
  /** The encoding for the Content-Type header. An edit could move a <meta charset> too far down for the browser. */
  charset: string | undefined;
}

/** Converts a document's bytes to text that can be edited as ASCII. UTF-16 is converted to UTF-8 first. */
export function editableText(bytes: Buffer, charset: string | undefined): EditableText {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const wide = isLittle ? 'utf-16le' : isBig ? 'utf-16be' : undefined;
  if (!wide) return { text: bytes.toString('latin1'), charset };
  return { text: Buffer.from(new TextDecoder(wide).decode(bytes)).toString('latin1'), charset: 'utf-8' };
}
