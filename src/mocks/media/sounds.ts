import type { Clock } from '../clock/clock.js';
import { realFetch, realNow } from '../host.js';
import type { Blobs } from '../realms/blobs.js';
import type { Player, Stretch } from './player.js';

type Recorder = (player: Player, at: number, stretches: Stretch[]) => void;

/** Tells the recorder what each element played, for --page-audio. */
export function soundRecorder(clock: Clock, blobs: Blobs, routes: string): Recorder {
  const handedOver = new Map<string, string | undefined>();
  /** The recorder cannot fetch a blob or data URL, so the proxy is given its content. */
  const urlFor = ({ element: { currentSrc }, name }: Player): string | undefined => {
    if (/^https?:/.test(currentSrc)) return currentSrc;
    if (!handedOver.has(currentSrc)) {
      const body = blobs.contentOf(currentSrc);
      const url = body && `${routes}sound/${handedOver.size}-${realNow()}`;
      if (url) clock.hold(realFetch(url, { method: 'POST', body }));
      else clock.warn('missing-sound', `${name} is not a whole file, so --page-audio cannot record it.`);
      handedOver.set(currentSrc, url);
    }
    return handedOver.get(currentSrc);
  };

  return (player, start, stretches) => {
    const { muted, volume, preservesPitch } = player.element;
    const url = muted || volume === 0 || stretches.length === 0 ? undefined : urlFor(player);
    let at = start;
    for (const [from, seconds] of stretches) {
      const until = at + (seconds * 1000) / player.rate;
      if (url) clock.note({ sound: { url, at, until, from, rate: player.rate, volume, preservesPitch } });
      at = until;
    }
  };
}
