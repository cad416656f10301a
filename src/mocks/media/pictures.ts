// The native classes and method, saved before the mocks patch them to notice the page's drawing.
const RealOffscreenCanvas = OffscreenCanvas;
const RealVideoFrame = self.VideoFrame as typeof VideoFrame | undefined;
const { drawImage } = OffscreenCanvasRenderingContext2D.prototype;

/** The current frame, which the caller must close. Undefined if the video has none yet or is cross-origin. */
export function pictureOf(video: HTMLVideoElement): VideoFrame | undefined {
  try {
    return new RealVideoFrame!(video);
  } catch {
    return undefined;
  }
}

/** The time stamp of the current frame, in microseconds. */
export function stampOf(video: HTMLVideoElement): number | undefined {
  const picture = pictureOf(video);
  const stamp = picture?.timestamp;
  picture?.close();
  return stamp;
}

/** True only if the video is known to have no picture, which cannot be known of a cross-origin video. */
export function lacksPicture(video: HTMLVideoElement): boolean {
  try {
    new RealVideoFrame!(video).close();
    return false;
  } catch (error) {
    return (error as DOMException).name === 'InvalidStateError';
  }
}

/** True if drawing a cross-origin video draws nothing. If it drew anything, the canvas would be tainted. */
export function isLeftOutOfDrawing(video: HTMLVideoElement): boolean {
  return pixelsOf(video, 1, 1) !== undefined;
}

export function pixelsOf(video: HTMLVideoElement, width: number, height: number): Uint32Array | undefined {
  try {
    const context = new RealOffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!;
    Reflect.apply(drawImage, context, [video, 0, 0]);
    return new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
  } catch {
    return undefined;
  }
}
