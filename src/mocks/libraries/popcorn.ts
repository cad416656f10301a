import { SilentPlayer } from './silent-player.js';

type Factory = (target?: unknown, source?: unknown, options?: unknown) => SilentPlayer;

/** A mock of Popcorn.js. Each of its factories returns a player that plays nothing and follows the clock. */
export function createPopcorn(): Factory {
  const instances: SilentPlayer[] = [];
  // A plain function, because pages call it both with and without `new`.
  function Popcorn(): SilentPlayer {
    const player = new SilentPlayer();
    instances.push(player);
    return player;
  }
  Popcorn.prototype = SilentPlayer.prototype;
  return Object.assign(Popcorn, {
    instances,
    smart: Popcorn,
    youtube: Popcorn,
    vimeo: Popcorn,
    soundcloud: Popcorn,
  });
}
