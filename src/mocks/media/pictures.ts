// Saved before they are patched to notice the page's drawing.
const RealOffscreenCanvas = OffscreenCanvas;
const RealVideoFrame = self.VideoFrame as typeof VideoFrame | undefined;
const { drawImage } = OffscreenCanvasRenderingContext2D.prototype;

/** The caller closes it. There is none if the video has no picture yet or is from another origin. */
export function pictureOf(video: HTMLVideoElement): VideoFrame | undefined {
  try {
    return new RealVideoFrame!(video);
  } catch {
    return undefined;
  }
}

/** In microseconds. */
export function stampOf(video: HTMLVideoElement): number | undefined {
  const picture = pictureOf(video);
  const stamp = picture?.timestamp;
  picture?.close();
  return stamp;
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

/** For a video from another origin: a canvas that it is really drawn to can no longer be read. */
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
