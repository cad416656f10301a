type AnimatedKind = 'gif' | 'webp' | 'apng' | 'avif' | 'svg';

/** Detects from its content whether an image may be animated. A GIF may still turn out to have a single frame. */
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

/** A quick check, so that the many one-pixel GIFs are not decoded. It returns true when in doubt. */
function hasSecondGifFrame(bytes: Buffer): boolean {
  const imageStart = Buffer.from([0x00, 0x2c]);
  return bytes.length > 100 || bytes.indexOf(imageStart) !== bytes.lastIndexOf(imageStart);
}
