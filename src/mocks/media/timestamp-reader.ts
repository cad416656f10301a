import { pixelsOf, stampOf } from './pictures.js';

/** Until a video's picture has been seen to change, assume at least 10 fps. */
const LONGEST_FRAME_SECONDS = 0.1;

/** Returns a function that gives the time stamp, in seconds, of the picture that a video shows. */
export function timestampReader(video: HTMLVideoElement): () => number {
  let last = { stamp: -Infinity, pixels: undefined as Uint32Array | undefined, changedAt: -Infinity };
  let frameLength = LONGEST_FRAME_SECONDS;
  return () => {
    const known = (stampOf(video) ?? 0) / 1e6;
    if (known > 0.001 && video.currentTime - known < 60) return known;
    // Firefox gives no usable time stamp, so detect a new frame by its pixels.
    const [time, pixels] = [video.currentTime, pixelsOf(video, video.videoWidth, video.videoHeight)];
    const hasChanged = !pixels || pixels.some((pixel, index) => pixel !== last.pixels?.[index]);
    if (hasChanged && time > last.changedAt) frameLength = Math.min(frameLength, time - last.changedAt);
    if (hasChanged) last = { stamp: time, pixels, changedAt: time };
    else if (Math.abs(time - last.stamp) >= frameLength - 1e-4) last.stamp = time;
    return last.stamp;
  };
}
