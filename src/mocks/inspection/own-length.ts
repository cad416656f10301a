import type { Clock } from '../clock/clock.js';
import type { OwnLength } from '../protocol.js';
import { combineMotions, HORIZON_MS, motionOf, type Motion } from '../smil/length.js';
import { scheduleSmil } from '../smil/timing.js';
import { followsTime } from '../animations/animation-set.js';
import { SMIL_ELEMENTS } from '../smil/smil.js';
import type { Tree } from '../document/tree.js';

/** How long the document's SMIL, CSS and Web Animations last. */
export function measureOwnLength(clock: Clock, tree: Tree): OwnLength {
  if (clock.hasCallbacksPending) return { kind: 'scripted' };
  const smil = scheduleSmil(tree.all(SMIL_ELEMENTS), HORIZON_MS).map(motionOf);
  const animations = tree.animations().map(motionOfAnimation);
  return combineMotions([...smil, ...animations].filter((motion) => motion !== undefined));
}

function motionOfAnimation(animation: Animation): Motion | undefined {
  const { effect, playState, playbackRate, currentTime } = animation;
  if (!effect || !followsTime(animation) || playState !== 'running' || playbackRate === 0) return undefined;
  const { duration, delay = 0, direction, endTime } = effect.getComputedTiming();
  const [time, speed] = [Number(currentTime), Math.abs(playbackRate)];
  if (playbackRate < 0) return { end: time / speed };
  if (endTime !== Infinity) return { end: (Number(endTime) - time) / speed };
  const period = Number(duration) * (direction?.startsWith('alternate') ? 2 : 1);
  return Number.isFinite(period) ? { period: period / speed, steadyFrom: (delay - time) / speed } : undefined;
}
