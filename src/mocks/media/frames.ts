import type { Clock } from '../clock/clock.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';
import { CallbackList } from '../sources/frame-callbacks.js';
import type { Player } from './player.js';
import { stampReader } from './stamps.js';

/** The natives that can take a video's picture. */
const PICTURE_USERS: Record<string, string[]> = {
  '': ['createImageBitmap'],
  'CanvasRenderingContext2D.prototype': ['drawImage', 'createPattern'],
  'OffscreenCanvasRenderingContext2D.prototype': ['drawImage', 'createPattern'],
  'WebGLRenderingContext.prototype': ['texImage2D', 'texSubImage2D'],
  'WebGL2RenderingContext.prototype': ['texImage2D', 'texSubImage2D', 'texImage3D', 'texSubImage3D'],
};

interface Presentation {
  callbacks: CallbackList<VideoFrameRequestCallback>;
  mediaTime: number | undefined;
  count: number;
  stamp: () => number;
}

/** `requestVideoFrameCallback`, and noticing which videos the page draws from. */
export function mockVideoFrames(clock: Clock, playerOf: (element: HTMLMediaElement) => Player): void {
  const watchAny = (args: unknown[]): void => {
    for (const source of args) {
      if (!(source instanceof HTMLVideoElement)) continue;
      playerOf(source).isWatched = true;
      playerOf(source).awaitPicture();
    }
  };
  for (const [path, names] of Object.entries(PICTURE_USERS)) {
    for (const name of names)
      patchMethod(
        globalNamed(path),
        name,
        (_owner, original, ...args) => (watchAny(args), original(...args)),
      );
  }
  patchConstructor('VideoFrame', (construct, ...args: unknown[]) => (watchAny(args), construct(...args)));

  const waiting = new Map<HTMLVideoElement, Presentation>();
  const { prototype } = HTMLVideoElement;
  patchMethod(prototype, 'requestVideoFrameCallback', (video, _original, callback) => {
    watchAny([video]);
    if (!waiting.has(video))
      waiting.set(video, {
        callbacks: new CallbackList(clock),
        mediaTime: undefined,
        count: 0,
        stamp: stampReader(video),
      });
    return waiting.get(video)!.callbacks.add(callback);
  });
  patchMethod(prototype, 'cancelVideoFrameCallback', (video, _original, id) =>
    waiting.get(video)?.callbacks.cancel(id),
  );

  clock.add({
    async animate() {
      for (const [video, presentation] of waiting) {
        if (video.readyState < video.HAVE_CURRENT_DATA || presentation.callbacks.isEmpty) continue;
        const mediaTime = presentation.stamp();
        if (mediaTime === presentation.mediaTime) continue;
        presentation.mediaTime = mediaTime;
        const { now } = clock;
        const size = { width: video.videoWidth, height: video.videoHeight };
        const metadata = {
          ...size,
          mediaTime,
          presentationTime: now,
          expectedDisplayTime: now,
          presentedFrames: ++presentation.count,
        };
        await presentation.callbacks.runAll((callback) => callback(now, metadata));
        // A seek from such a callback would race the animation frame callbacks.
        if (playerOf(video).isSeeking) await clock.holdsEnded();
      }
    },
  });
}
