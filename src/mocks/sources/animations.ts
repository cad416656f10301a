import type { Clock } from '../clock/clock.js';
import type { Tree } from '../page/tree.js';
import { nativeAccessor, patchAccessor, patchMethod } from '../patch.js';
import { followsTime, HeldAnimations, nativeRate, nativeStart, nativeTime } from './held-animations.js';

const nativeTimelineTime = nativeAccessor(AnimationTimeline.prototype, 'currentTime');

/** CSS animations, CSS transitions and Web Animations. */
export function mockAnimations(clock: Clock, tree: Tree): void {
  const animations = new HeldAnimations(clock);
  clock.add({
    adopt() {
      for (const animation of tree.animations()) animations.adopt(animation);
    },
    move: (elapsed) => animations.move(elapsed),
    events: () => animations.conclude(),
    layout: () => animations.conclude(),
  });

  const act = <Result>(animation: Animation, action: () => Result, rateAfter?: number): Result => {
    animations.adopt(animation);
    return animations.act(animation, action, rateAfter);
  };
  const { prototype } = Animation;
  patchMethod(Element.prototype, 'animate', (_element, original, ...args) => {
    const animation = original(...args);
    return animations.act(animation, () => animation);
  });
  for (const name of ['play', 'pause', 'finish', 'cancel'] as const) {
    patchMethod(prototype, name, (animation, original) => act(animation, original));
  }
  patchMethod(prototype, 'reverse', (animation, original) =>
    act(animation, original, -animations.rateOf(animation)),
  );
  patchMethod(prototype, 'updatePlaybackRate', (animation, original, rate) =>
    act(animation, () => original(rate), rate),
  );
  patchAccessor(prototype, 'playbackRate', {
    get: (animation) => animations.rateOf(animation),
    set: (animation, rate) => act(animation, () => nativeRate.set(animation, rate)),
  });
  patchAccessor(prototype, 'currentTime', {
    get: (animation) => (animations.adopt(animation), animations.timeOf(animation)),
    set: (animation, time) => act(animation, () => nativeTime.set(animation, time)),
  });

  /** How far the browser's timelines are ahead of the page's clock. */
  const lead = (): number => Number(nativeTimelineTime.get(document.timeline)) - clock.now;
  patchAccessor(AnimationTimeline.prototype, 'currentTime', {
    get(timeline) {
      if (timeline === document.timeline) return clock.now;
      const time = nativeTimelineTime.get(timeline);
      return typeof time === 'number' ? time - lead() : time;
    },
  });
  patchAccessor(prototype, 'startTime', {
    get(animation) {
      if (!followsTime(animation)) return nativeStart.get(animation);
      if (animation.playState === 'idle' || animation.playState === 'paused') return null;
      const played = Number(animation.currentTime) / (animations.rateOf(animation) || Infinity);
      return Number(animation.timeline?.currentTime) - played;
    },
    set(animation, start) {
      const isTimed = followsTime(animation) && start !== null;
      act(animation, () => nativeStart.set(animation, isTimed ? Number(start) + lead() : start));
    },
  });
}
