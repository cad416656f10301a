import type { SoundClip } from '../encode/index.js';
import type { Settings } from '../options/schema.js';
import { labelOf } from '../proxy/index.js';
import { messageOf } from '../system/errors.js';
import type { Stage } from './stage.js';

/** The page's sounds in the output's time. `began` is the page time of the first frame, and `duration` is in seconds. */
export async function pageSounds(
  stage: Stage,
  began: number,
  duration: number,
  { speed, pageAudio }: Settings,
): Promise<SoundClip[]> {
  if (!pageAudio) return [];
  const ended = began + duration * speed * 1000;
  // The last frame is shown for a while, and its sound with it.
  await stage.within('after the last frame', () => stage.refresh({ time: ended }));

  const clips: SoundClip[] = [];
  for (const { url, at, until, from, rate, volume, preservesPitch } of stage.sounds.sounds) {
    const [start, end] = [Math.max(at, began), Math.min(until, ended)];
    if (end <= start) continue;
    const file = await stage.within(`fetching ${labelOf(url)}`, () =>
      stage.proxy.media.fileOf(url, stage.proxy.address).catch((error: unknown) => {
        stage.job.warn(`The sound of ${labelOf(url)} is left out: ${messageOf(error)}.`);
      }),
    );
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
