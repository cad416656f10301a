import { nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { native, type Player } from './player.js';

/** Routes a media element's methods and properties to its `Player`. */
export function patchMediaElements(
  playerOf: (element: HTMLMediaElement) => Player,
  holdForLoad: (player: Player) => void,
  onScriptedLoad: (element: HTMLMediaElement) => void,
): void {
  const { prototype } = HTMLMediaElement;
  patchConstructor<HTMLAudioElement>(
    'Audio',
    (construct, ...args: unknown[]) => playerOf(construct(...args)).element,
  );
  // Give a media element its player at once. Outside the document, not every way of setting its source can be watched.
  patchMethod(Document.prototype, 'createElement', (owner, original, ...args) => {
    const element = original(...args);
    if (element instanceof HTMLMediaElement && owner === document) playerOf(element);
    return element;
  });
  const load = (element: HTMLMediaElement, start: () => void): void => {
    const player = playerOf(element);
    start();
    player.rate = player.defaultRate;
    player.reset();
    onScriptedLoad(element);
    holdForLoad(player);
  };
  for (const name of ['src', 'srcObject'] as const) {
    const source = nativeAccessor(prototype, name);
    patchAccessor(prototype, name, {
      set: (element, value) => load(element, () => source.set(element, value)),
    });
  }
  patchMethod(prototype, 'load', (element, original) => load(element, original));
  patchMethod(prototype, 'play', (element) => {
    const player = playerOf(element);
    if (!player.isSecretlyPaused) holdForLoad(player);
    return player.play();
  });
  patchMethod(prototype, 'pause', (element) => playerOf(element).pause());
  patchAccessor(prototype, 'paused', {
    get: (element) => !playerOf(element).isSecretlyPaused && native.paused.get(element),
  });
  patchMethod(prototype, 'fastSeek', (element, _original, seconds) => playerOf(element).seek(seconds));
  patchAccessor(prototype, 'currentTime', {
    get: (element) =>
      playerOf(element).isLive ? native.time.get(element) : Math.round(playerOf(element).time * 1e6) / 1e6,
    set: (element, seconds) => playerOf(element).seek(Number(seconds)),
  });
  patchAccessor(prototype, 'ended', {
    get: (element) =>
      playerOf(element).hasEnded || (native.ended.get(element) && !playerOf(element).isSeeking),
  });
  patchAccessor(prototype, 'seeking', { get: (element) => playerOf(element).isSeeking });
  for (const [name, key] of [
    ['playbackRate', 'rate'],
    ['defaultPlaybackRate', 'defaultRate'],
  ] as const) {
    patchAccessor(prototype, name, {
      get: (element) => playerOf(element)[key],
      set(element, rate) {
        const player = playerOf(element);
        if (player[key] === Number(rate)) return;
        player[key] = Number(rate);
        if (player.isLive) native[key].set(element, rate);
        queueMicrotask(() => element.dispatchEvent(new Event('ratechange')));
      },
    });
  }
}
