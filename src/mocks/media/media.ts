import type { Clock } from '../clock/clock.js';
import { realNow } from '../host.js';
import type { Tree } from '../page/tree.js';
import type { Blobs } from '../realms/blobs.js';
import { patchMediaElements } from './elements.js';
import { mockVideoFrames } from './frames.js';
import { native, Player, SEEK_EVENTS } from './player.js';
import { soundRecorder } from './sounds.js';

const LOAD_EVENTS = ['loadstart', 'emptied', 'loadedmetadata', 'play', 'error', 'ratechange', 'encrypted'];
/** A paused element that preloads little may have all that it will fetch. */
const IDLE_LOAD_MS = 200;
/** A script that feeds the media may itself be waiting for page time. */
const FED_LOAD_MS = 2000;

/** `<video>` and `<audio>`, in the document or not. With `soundRoutes`, what they play is reported. */
export function mockMedia(clock: Clock, tree: Tree, blobs: Blobs, soundRoutes: string | undefined): void {
  const players = new WeakMap<HTMLMediaElement, Player>();
  /** Those that play or have a picture to update. Others may be collected. */
  const active = new Set<Player>();
  const inTree = tree.tracker<HTMLMediaElement>('video, audio');
  const recordSound = soundRoutes ? soundRecorder(clock, blobs, soundRoutes) : undefined;
  const loading = new WeakSet<Player>();

  const holdForLoad = (player: Player): void => {
    if (loading.has(player)) return;
    loading.add(player);
    const { element } = player;
    const isFed = blobs.get(element.src) instanceof MediaSource;
    if (isFed)
      clock.warn(
        'A script streams a video through Media Source, whose quality and buffering may differ between runs.',
      );
    const giveUp = (): unknown => (
      loading.delete(player),
      isFed || clock.warn(`${player.name} did not load in time and was not waited for.`)
    );
    const wait = async (): Promise<void> => {
      const since = realNow();
      do await new Promise<void>((resolve) => clock.host.after(2, resolve));
      while (loading.has(player) && !isLoaded(element, realNow() - since));
      loading.delete(player);
      if (element.srcObject) player.letRun('shows a live stream');
      else if (element.duration === Infinity && !isSeekable(element)) player.letRun('is a live stream');
    };
    clock.hold(wait(), giveUp, isFed ? FED_LOAD_MS : undefined);
  };

  const handled = new WeakSet<Event>();
  const onEvent = (event: Event): void => {
    const { target, type } = event;
    const element = target instanceof HTMLSourceElement ? target.parentElement : target;
    if (!event.isTrusted || !(element instanceof HTMLMediaElement) || handled.has(event)) return;
    handled.add(event);
    const player = playerOf(element);
    if (type === 'emptied') player.reset();
    if (type === 'loadstart' || type === 'play') holdForLoad(player);
    if (type === 'play') active.add(player);
    if (type === 'loadedmetadata') player.takeNativeTime();
    if (type === 'encrypted') player.letRun('is encrypted');
    if (type === 'error' && element.error)
      clock.warn(`${player.name} cannot be played: it is missing, or this browser lacks its codec.`);
    if (type === 'seeked') player.onSeekEvent();
    const isIdleUpdate = type === 'timeupdate' && !element.paused && !player.isLive && !player.isPageSeeking;
    if (type === 'ratechange' || isIdleUpdate || (player.isSeekingItself && SEEK_EVENTS.includes(type)))
      event.stopImmediatePropagation();
  };

  const playerOf = (element: HTMLMediaElement): Player => {
    let player = players.get(element);
    if (!player) {
      players.set(element, (player = new Player(element, clock)));
      for (const type of [...LOAD_EVENTS, ...SEEK_EVENTS]) element.addEventListener(type, onEvent, true);
      holdForLoad(player);
    }
    return player;
  };
  for (const type of [...LOAD_EVENTS, ...SEEK_EVENTS]) tree.listen(type, onEvent);

  const show = (shown: boolean): void => {
    for (const player of active) {
      const seek = shown || player.isWatched ? player.show() : undefined;
      if (shown && !player.isPlaying) active.delete(player);
      if (seek && player.element.controls)
        clock.warn("The browser's own controls on a video fade in real time. Remove its controls attribute.");
      if (seek) clock.hold(seek, () => player.letRun('is too slow to seek'));
    }
  };
  clock.add({
    adopt: () => inTree().forEach(playerOf),
    layout(shown) {
      if (shown && inTree().some((element) => (element as HTMLVideoElement).videoWidth))
        clock.note({ unseenDrawing: true });
    },
    move(elapsed) {
      for (const player of active) {
        const stretches = player.move(elapsed);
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
  patchMediaElements(playerOf, holdForLoad);
  mockVideoFrames(clock, playerOf);
}

function isLoaded(element: HTMLMediaElement, waited: number): boolean {
  const { networkState, readyState, paused, autoplay, error, srcObject, preload } = element;
  if (error || srcObject || networkState === element.NETWORK_EMPTY) return true;
  // Every load passes through this state for a moment before it has picked a source.
  if (networkState === element.NETWORK_NO_SOURCE) return waited > 20;
  if (readyState === element.HAVE_ENOUGH_DATA) return !native.seeking.get(element);
  const isIdle = paused && !autoplay && networkState === element.NETWORK_IDLE;
  return isIdle && ((readyState === 0 && preload === 'none') || (readyState > 0 && waited > IDLE_LOAD_MS));
}

function isSeekable({ seekable }: HTMLMediaElement): boolean {
  return seekable.length > 0 && seekable.end(seekable.length - 1) > 0;
}
