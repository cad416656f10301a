import sniffEncoding from 'html-encoding-sniffer';

/** The encoding that a byte-order mark, the header or a meta element gives, in that order. */
export function declaredEncoding(bytes: Buffer, headerCharset?: string): string | undefined {
  const sniff = (part: Buffer): string =>
    sniffEncoding(part, { transportLayerEncodingLabel: headerCharset, defaultEncoding: '' });
  // Browsers also heed a meta element that comes later than the standard's first 1024 bytes.
  const late = bytes.toString('latin1', 0, 65_536).search(/<meta\s[^>]*charset/i);
  return sniff(bytes) || (late >= 0 && sniff(bytes.subarray(late))) || undefined;
}

export interface EditableText {
  /** One character for each byte, so that edits leave every other byte as it was. */
  text: string;
  /** The encoding to announce, which an edit could otherwise push out of the browser's sight. */
  charset: string | undefined;
}

/** Makes a document editable. UTF-16, in which markup is not ASCII, becomes UTF-8. */
export function editableText(bytes: Buffer, charset: string | undefined): EditableText {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const wide = isLittle ? 'utf-16le' : isBig ? 'utf-16be' : undefined;
  if (!wide) return { text: bytes.toString('latin1'), charset };
  return { text: Buffer.from(new TextDecoder(wide).decode(bytes)).toString('latin1'), charset: 'utf-8' };
}
