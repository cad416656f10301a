import type { SoundClip } from '../encode/index.js';
import type { Playthrough } from '../play/playthrough.js';
import { frameTime } from '../system/rate.js';

/** What the page played during a finished recording, in the output's time. A wait that is played fast is silent. */
export async function pageSounds({
  page,
  request,
  normalRuns,
  rate: frameRate,
}: Playthrough): Promise<SoundClip[]> {
  const { speed, pageAudio } = request.settings;
  if (!pageAudio) return [];
  const clips: SoundClip[] = [];
  for (const { firstFrame, frames, beganAt: began } of normalRuns) {
    const ended = began + frameTime(frames, frameRate) * speed * 1000;
    // The page plays to the end of the last frame, whose sound belongs to the video too.
    await page.advanceTo('after the last frame', Math.max(ended, page.time));

    for (const { url, at, until, from, rate, volume, preservesPitch } of page.soundtrack.sounds) {
      const [start, end] = [Math.max(at, began), Math.min(until, ended)];
      if (end <= start) continue;
      const file = await page.soundFile(url);
      if (!file) continue;
      clips.push({
        source: 'page',
        file,
        at: frameTime(firstFrame, frameRate) + (start - began) / 1000 / speed,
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
