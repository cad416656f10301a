import type { WebAudio } from '../audio/web-audio.js';
import type { Clock } from '../clock/clock.js';
import { realFetch } from '../host.js';
import type { Tree } from '../document/tree.js';
import type { Blobs } from '../realms/blobs.js';
import { mockVideoDrawing } from './drawing.js';
import { patchMediaElements } from './elements.js';
import { mockVideoFrames } from './frames.js';
import { VideoFrameFence } from './video-frame-fence.js';
import type { TimerBeforeLoad } from '../libraries/timer-before-load.js';
import { loadHolder } from './loads.js';
import { hasPictures, Player, SEEK_EVENTS } from './player.js';
import { hideRaisedPreload, raisePreload, restorePreload } from './preload.js';
import { soundRecorder } from './sounds.js';

const LOAD_EVENTS = ['loadstart', 'emptied', 'loadedmetadata', 'play', 'error', 'ratechange', 'encrypted'];

/**
 * Puts `<video>` and `<audio>` under the clock, whether or not they are in the document. With `soundRoutes`, their sound
 * is reported. With `videoRoutes`, the proxy is told which videos play.
 */
export function mockMedia(
  clock: Clock,
  tree: Tree,
  blobs: Blobs,
  webAudio: WebAudio,
  timerBeforeLoad: TimerBeforeLoad,
  soundRoutes: string | undefined,
  videoRoutes: string | undefined,
): void {
  const players = new WeakMap<HTMLMediaElement, Player>();
  /** The players that are playing or have a picture to update. Others may be garbage-collected. */
  const active = new Set<Player>();
  const inTree = tree.cachedQuery<HTMLMediaElement>('video, audio');
  const recordSound = soundRoutes ? soundRecorder(clock, blobs, soundRoutes) : undefined;
  let opened: VideoFrameFence | undefined;
  const fence = (): VideoFrameFence | undefined => (opened ??= VideoFrameFence.open(clock));
  const holdForLoad = loadHolder(clock, blobs, fence, videoRoutes !== undefined);

  const handled = new WeakSet<Event>();
  const onEvent = (event: Event): void => {
    const { target, type } = event;
    const element = target instanceof HTMLSourceElement ? target.parentElement : target;
    if (!event.isTrusted || !(element instanceof HTMLMediaElement) || handled.has(event)) return;
    handled.add(event);
    const player = playerOf(element);
    if (type === 'loadstart' && element instanceof HTMLVideoElement && fence()) {
      raisePreload(element);
      player.expectFirstPicture();
    }
    if (type === 'loadstart' && videoRoutes) tellIfPlaying(element, videoRoutes);
    if (type === 'loadedmetadata') restorePreload(element);
    if (type === 'emptied') player.reset();
    if (type === 'loadstart' || type === 'play') holdForLoad(player);
    if (type === 'play') active.add(player);
    if (type === 'loadedmetadata') player.readNativeTime();
    if (type === 'encrypted') player.playInRealTime('is encrypted');
    if (type === 'error' && element.error)
      clock.warn(
        'missing-media',
        `${player.name} cannot be played: it is missing, or this browser lacks its codec.`,
      );
    if (type === 'seeked') player.onSeekEvent();
    const isIdleUpdate = type === 'timeupdate' && !element.paused && !player.isLive && !player.isPageSeeking;
    if (type === 'ratechange' || isIdleUpdate || (player.isSeekingItself && SEEK_EVENTS.includes(type)))
      event.stopImmediatePropagation();
  };

  const playerOf = (element: HTMLMediaElement): Player => {
    let player = players.get(element);
    if (!player) {
      players.set(element, (player = new Player(element, clock, fence)));
      for (const type of [...LOAD_EVENTS, ...SEEK_EVENTS]) element.addEventListener(type, onEvent, true);
      holdForLoad(player);
    }
    return player;
  };
  for (const type of [...LOAD_EVENTS, ...SEEK_EVENTS]) tree.listen(type, onEvent);

  const show = (shown: boolean): void => {
    for (const player of active) {
      const seek = shown || player.isPictureUsed ? player.show() : undefined;
      if (shown && !player.isPlaying) active.delete(player);
      if (seek && player.element.controls)
        clock.warn(
          'real-time-animation',
          "The browser's own controls on a video fade in real time. Remove its controls attribute.",
        );
      if (seek) clock.hold(seek, { warning: () => void player.playInRealTime('is too slow to seek') });
    }
  };
  clock.add({
    adopt: () => inTree().forEach(playerOf),
    layout(shown) {
      if (shown && inTree().some(hasPictures)) clock.note({ unseenDrawing: true });
    },
    move(elapsed) {
      for (const player of active) {
        const stretches = player.move(elapsed);
        if (!webAudio.routePlayed(player, stretches))
          recordSound?.(player, clock.pageTime - elapsed, stretches);
      }
    },
    async events({ shown }) {
      if (active.size === 0) return;
      show(shown);
      await clock.holdsEnded();
      for (const player of active) player.sendEvents();
    },
  });
  patchMediaElements(playerOf, holdForLoad, timerBeforeLoad.onScriptedLoad);
  hideRaisedPreload();
  mockVideoDrawing(clock, playerOf);
  mockVideoFrames(clock, playerOf);
}

function tellIfPlaying(element: HTMLMediaElement, routes: string): void {
  const plays = element instanceof HTMLVideoElement && (element.autoplay || !element.paused);
  const sources = [element, ...element.querySelectorAll('source')].map(({ src }) => src);
  for (const body of sources.filter((url) => url.startsWith('http')))
    realFetch(`${routes}video-${plays ? 'plays' : 'rests'}`, { method: 'POST', body }).catch(() => {});
}
