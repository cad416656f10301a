import { CallbackList } from '../clock/callback-list.js';
import type { Clock } from '../clock/clock.js';
import { patchMethod } from '../patch.js';
import type { Player } from './player.js';
import { timestampReader } from './timestamp-reader.js';

interface Presentation {
  callbacks: CallbackList<VideoFrameRequestCallback>;
  mediaTime: number | undefined;
  count: number;
  stamp: () => number;
}

/** Puts `requestVideoFrameCallback` under the clock. */
export function mockVideoFrames(clock: Clock, playerOf: (element: HTMLMediaElement) => Player): void {
  const waiting = new Map<HTMLVideoElement, Presentation>();
  const { prototype } = HTMLVideoElement;
  patchMethod(prototype, 'requestVideoFrameCallback', (video, _original, callback) => {
    playerOf(video).isPictureUsed = true;
    if (!waiting.has(video))
      waiting.set(video, {
        callbacks: new CallbackList(clock),
        mediaTime: undefined,
        count: 0,
        stamp: timestampReader(video),
      });
    return waiting.get(video)!.callbacks.add(callback);
  });
  patchMethod(prototype, 'cancelVideoFrameCallback', (video, original, ...args) => {
    if (args.length < 1) original(...args);
    waiting.get(video)?.callbacks.cancel(args[0]);
  });

  clock.add({
    async animate() {
      for (const [video, presentation] of waiting) {
        if (video.readyState < video.HAVE_CURRENT_DATA || presentation.callbacks.isEmpty) continue;
        const mediaTime = presentation.stamp();
        if (mediaTime === presentation.mediaTime) continue;
        presentation.mediaTime = mediaTime;
        const now = clock.reading;
        const size = { width: video.videoWidth, height: video.videoHeight };
        const metadata = {
          ...size,
          mediaTime,
          presentationTime: now,
          expectedDisplayTime: now,
          presentedFrames: ++presentation.count,
        };
        await presentation.callbacks.runAll((callback) => callback(now, metadata));
        // Wait for a seek that a callback started, or it would race the animation frame callbacks.
        if (playerOf(video).isSeeking) await clock.holdsEnded();
      }
    },
  });
}
