const { drawImage } = OffscreenCanvasRenderingContext2D.prototype;
const RealVideoFrame = self.VideoFrame as typeof VideoFrame | undefined;

/** Until a video has been seen to change, it is taken to have at least ten frames a second. */
const LONGEST_FRAME = 0.1;

/** Makes the function that gives the time stamp, in seconds, of the picture that a video shows. */
export function stampReader(video: HTMLVideoElement): () => number {
  let last = { stamp: -Infinity, pixels: undefined as Uint32Array | undefined, changedAt: -Infinity };
  let frameLength = LONGEST_FRAME;
  return () => {
    const known = (trueStamp(video) ?? 0) / 1e6;
    if (known > 0.001 && video.currentTime - known < 60) return known;
    // Firefox gives no usable stamp, so a new frame is told by its pixels.
    const [time, pixels] = [video.currentTime, pixelsOf(video)];
    const hasChanged = !pixels || pixels.some((pixel, index) => pixel !== last.pixels?.[index]);
    if (hasChanged && time > last.changedAt) frameLength = Math.min(frameLength, time - last.changedAt);
    if (hasChanged) last = { stamp: time, pixels, changedAt: time };
    else if (Math.abs(time - last.stamp) >= frameLength - 1e-4) last.stamp = time;
    return last.stamp;
  };
}

/** In microseconds. */
export function trueStamp(video: HTMLVideoElement): number | undefined {
  try {
    const frame = new RealVideoFrame!(video);
    const { timestamp } = frame;
    frame.close();
    return timestamp;
  } catch {
    // The video has no picture yet or is from another origin, or the browser lacks VideoFrame.
    return undefined;
  }
}

/** False also if there is no telling, as for a video from another origin. */
export function lacksPicture(video: HTMLVideoElement): boolean {
  try {
    new RealVideoFrame!(video).close();
    return false;
  } catch (error) {
    return (error as DOMException).name === 'InvalidStateError';
  }
}

function pixelsOf(video: HTMLVideoElement): Uint32Array | undefined {
  try {
    const { videoWidth: width, videoHeight: height } = video;
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!;
    Reflect.apply(drawImage, context, [video, 0, 0]);
    return new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
  } catch {
    return undefined;
  }
}
