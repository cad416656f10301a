import type { SoundClip } from '../encode/index.js';
import type { Settings } from '../options/schema.js';
import { frameTime } from '../system/rate.js';
import type { FrameLoop } from './frame-loop.js';

/** What the page played during a finished recording, in the output's time. A wait that is played fast is silent. */
export async function pageSounds(loop: FrameLoop, { speed, pageAudio }: Settings): Promise<SoundClip[]> {
  if (!pageAudio) return [];
  const { page } = loop;
  const clips: SoundClip[] = [];
  for (const { firstFrame, frames, beganAt: began } of loop.normalRuns) {
    const ended = began + frameTime(frames, loop.rate) * speed * 1000;
    // The last frame is shown for a while, and its sound with it.
    await page.advanceTo('after the last frame', Math.max(ended, page.time));

    for (const { url, at, until, from, rate, volume, preservesPitch } of page.soundtrack.sounds) {
      const [start, end] = [Math.max(at, began), Math.min(until, ended)];
      if (end <= start) continue;
      const file = await page.soundFile(url);
      if (!file) continue;
      clips.push({
        file,
        at: frameTime(firstFrame, loop.rate) + (start - began) / 1000 / speed,
        from: from + ((start - at) / 1000) * rate,
        duration: (end - start) / 1000 / speed,
        rate: rate * speed,
        volume,
        preservesPitch,
      });
    }
  }
  return clips;
}
