import { pictureOf } from './pictures.js';

const FIX = '--swap in a file, or a stream of MP4 segments.';

/**
 * Chrome's HLS player doubles the duration of some frames of an MPEG-TS stream with B-frames, and no seek reaches the
 * frame after such a one. The returned function describes the fault after a seek to `seconds`, if there is one.
 */
export function hlsChecker(video: HTMLVideoElement): (seconds: number) => string | undefined {
  if (!playsHls(video)) return () => undefined;
  let usualLength = timingOf(video)?.length ?? Infinity;
  return (seconds) => {
    const timing = timingOf(video);
    if (!timing) return `is an HLS stream from another origin, of which Chrome may repeat frames. ${FIX}`;
    usualLength = Math.min(usualLength, timing.length);
    const isRepeated =
      timing.length > 1.5 * usualLength && timing.length < Infinity && seconds >= timing.start + usualLength;
    return isRepeated ? `is an HLS stream of which Chrome repeats some frames. ${FIX}` : undefined;
  };
}

function playsHls({ currentSrc, children }: HTMLVideoElement): boolean {
  const isDeclared = [...children].some(
    (source) =>
      source instanceof HTMLSourceElement && source.src === currentSrc && /mpegurl/i.test(source.type),
  );
  return isDeclared || /\.m3u8?([?#]|$)/i.test(currentSrc);
}

/** The start and the duration of the current frame, in seconds. */
function timingOf(video: HTMLVideoElement): { start: number; length: number } | undefined {
  const picture = pictureOf(video);
  const timing = picture && { start: picture.timestamp / 1e6, length: (picture.duration || Infinity) / 1e6 };
  picture?.close();
  return timing;
}
