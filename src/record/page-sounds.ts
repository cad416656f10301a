import type { SoundClip } from '../encode/index.js';
import type { Settings } from '../options/schema.js';
import { frameTime } from '../system/rate.js';
import type { FrameLoop } from './frame-loop.js';

/** What the page played during a finished recording, in the output's time. */
export async function pageSounds(loop: FrameLoop, { speed, pageAudio }: Settings): Promise<SoundClip[]> {
  if (!pageAudio) return [];
  const { page, beganAt: began } = loop;
  const ended = began + frameTime(loop.frames, loop.rate) * speed * 1000;
  // The last frame is shown for a while, and its sound with it.
  await page.advanceTo('after the last frame', Math.max(ended, page.time));

  const clips: SoundClip[] = [];
  for (const { url, at, until, from, rate, volume, preservesPitch } of page.soundtrack.sounds) {
    const [start, end] = [Math.max(at, began), Math.min(until, ended)];
    if (end <= start) continue;
    const file = await page.soundFile(url);
    if (!file) continue;
    clips.push({
      file,
      at: (start - began) / 1000 / speed,
      from: from + ((start - at) / 1000) * rate,
      duration: (end - start) / 1000 / speed,
      rate: rate * speed,
      volume,
      preservesPitch,
    });
  }
  return clips;
}
