import type { Clock } from '../clock/clock.js';
import { tooSlow } from '../clock/limits.js';
import { realNow } from '../host.js';
import type { Blobs } from '../realms/blobs.js';
import { delayLoadEvent, type VideoFrameFence } from './video-frame-fence.js';
import { hasPictures, native, type Player } from './player.js';
import { restorePreload } from './preload.js';

/** A paused element that preloads little counts as loaded if its network is idle after this long. */
const IDLE_LOAD_MS = 200;
/** The longest wait for Media Source, because the script that feeds it may itself be waiting for page time. */
const STREAMED_LOAD_MS = 2000;

/** A video that has received nothing for this long may be waiting for the proxy to copy it. */
const SLOW_START_MS = 500;

const SOUND_FILE = /^data:audio\/|\.(aac|flac|m4a|mka|mp3|oga|ogg|opus|wav|weba)([?#]|$)/i;

/** Returns a function that holds the clock while a player loads. */
export function loadHolder(
  clock: Clock,
  blobs: Blobs,
  fence: () => VideoFrameFence | undefined,
  copiesVideos: boolean,
): (player: Player) => void {
  const loading = new WeakSet<Player>();
  return (player) => {
    if (loading.has(player)) return;
    loading.add(player);
    const { element } = player;
    const giveUp = (): string => {
      loading.delete(player);
      return tooSlow(player.name);
    };
    const wait = async (): Promise<void> => {
      const since = realNow();
      const isOver = (): boolean => {
        const isStreamed = blobs.get(element.currentSrc || element.src) instanceof MediaSource;
        if (isStreamed)
          clock.warn(
            'streamed-video',
            'A script streams a video through Media Source, whose quality and buffering may differ between runs.',
          );
        return isLoaded(element, realNow() - since) || (isStreamed && realNow() - since > STREAMED_LOAD_MS);
      };
      // After 3 s with no data, Chrome stops delaying the `load` event for a video. A copy can take longer.
      let release: (() => void) | undefined;
      do {
        await clock.limits.pause(2);
        const isSlow = copiesVideos && realNow() - since > SLOW_START_MS && awaitsData(element);
        if (isSlow && document.readyState !== 'complete' && fence()) release ??= delayLoadEvent();
      } while (loading.has(player) && !isOver());
      release?.();
      loading.delete(player);
      restorePreload(element);
      if (element.srcObject) player.playInRealTime('shows a live stream');
      else if (element.duration === Infinity && !isSeekable(element))
        player.playInRealTime('is a live stream');
      else if (hasPictures(element) && element.readyState >= element.HAVE_CURRENT_DATA) {
        await fence()?.firstPicture(element);
        player.awaitPicture();
        await clock.host.nextTask();
        player.isFirstPictureDue &&= loading.has(player);
        // As after a seek, Chrome shows the picture only once it has drawn a real frame.
        if (element.isConnected) clock.requestPaint();
      } else if (lacksPicture(element))
        clock.warn(
          'missing-media',
          `${player.name} has sound, but no picture that this browser can decode, as with H.265 in Chrome. --swap in a copy in H.264 or VP9, or try another --browser.`,
        );
    };
    clock.hold(wait(), clock.limits.forLoad(giveUp));
  };
}

function isLoaded(element: HTMLMediaElement, waited: number): boolean {
  const { networkState, readyState, paused, autoplay, error, srcObject, preload } = element;
  if (error || srcObject || networkState === element.NETWORK_EMPTY) return true;
  // Every load passes through this state for a moment before it has picked a source.
  if (networkState === element.NETWORK_NO_SOURCE) return waited > 20;
  if (readyState === element.HAVE_ENOUGH_DATA) return !native.seeking.get(element);
  // Firefox can have all the bytes well before it has decoded a picture.
  if (hasPictures(element) && readyState < element.HAVE_CURRENT_DATA) return false;
  const isIdle = paused && !autoplay && networkState === element.NETWORK_IDLE;
  return isIdle && ((readyState === 0 && preload === 'none') || (readyState > 0 && waited > IDLE_LOAD_MS));
}

/** A browser does not say that it has skipped a track, so a file of sound alone is told by its name or its type. */
function lacksPicture(element: HTMLMediaElement): boolean {
  if (!(element instanceof HTMLVideoElement) || element.readyState === 0 || element.videoWidth > 0)
    return false;
  const { currentSrc } = element;
  const source = [...element.querySelectorAll('source')].find(({ src }) => src === currentSrc);
  return !SOUND_FILE.test(currentSrc) && !source?.type.startsWith('audio/');
}

function awaitsData(element: HTMLMediaElement): boolean {
  return element instanceof HTMLVideoElement && element.readyState === 0 && /^http/.test(element.currentSrc);
}

function isSeekable({ seekable }: HTMLMediaElement): boolean {
  return seekable.length > 0 && seekable.end(seekable.length - 1) > 0;
}
