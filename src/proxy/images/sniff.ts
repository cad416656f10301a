export type AnimatedKind = 'gif' | 'webp' | 'apng' | 'avif' | 'svg';

/** The kind of an image that may be animated, by its content. A GIF may still have one frame only. */
export function animatedKindOf(bytes: Buffer): AnimatedKind | undefined {
  const head = bytes.toString('latin1', 0, 64);
  if (head.startsWith('GIF8')) return hasSecondGifFrame(bytes) ? 'gif' : undefined;
  if (/^RIFF....WEBP/s.test(head))
    return head.slice(12, 16) === 'VP8X' && bytes[20]! & 0x02 ? 'webp' : undefined;
  if (head.startsWith('\x89PNG'))
    return bytes.subarray(0, bytes.indexOf('IDAT')).includes('acTL') ? 'apng' : undefined;
  if (/^....ftyp.*avis/s.test(head)) return 'avif';
  const moves = /[<:](animate|set[\s/])|@(-webkit-)?keyframes/;
  return isSvgMarkup(bytes) && moves.test(bytes.toString('latin1')) ? 'svg' : undefined;
}

export function isSvgMarkup(bytes: Buffer): boolean {
  return /^(\xef\xbb\xbf)?\s*(<|$)/.test(bytes.toString('latin1', 0, 64)) && bytes.includes('svg');
}

/** Spares the decoder for the many one-pixel GIFs. It errs towards yes. */
function hasSecondGifFrame(bytes: Buffer): boolean {
  const imageStart = Buffer.from([0x00, 0x2c]);
  return bytes.length > 100 || bytes.indexOf(imageStart) !== bytes.lastIndexOf(imageStart);
}
