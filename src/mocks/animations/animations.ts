import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { nativeAccessor, patchAccessor, patchConstructor, patchMethod } from '../patch.js';
import { AnimationSet, isFromStyle } from './animation-set.js';
import type { ClockedAnimation } from './clocked-animation.js';
import { lateKeyframesFinder } from './late-keyframes.js';
import { native, timelineOf } from './native-animation.js';

/** Puts CSS animations, CSS transitions and Web Animations under the clock. */
export function mockAnimations(clock: Clock, tree: Tree): void {
  const animations = new AnimationSet(clock);
  const findLateKeyframes = clock.quirks.missesLateKeyframes ? lateKeyframesFinder(tree) : undefined;
  clock.add({
    adopt() {
      findLateKeyframes?.();
      animations.getAll(tree.animations());
    },
    beforeMove: () => animations.prepareToMove(),
    move: () => animations.move(),
    events() {
      // Become ready only in a refresh whose animation frame callbacks are still to run, as in a browser.
      if (!clock.hasAnimated) animations.endPending();
      animations.refresh();
    },
    animate: animations.resolveCovering,
    layout: () => animations.refresh(),
  });
  // Freeze the transition now. Otherwise Firefox starts its replacement from a value reached in real time.
  tree.listen('transitionrun', (event) => {
    const { animation } = event as Event & { animation?: CSSTransition };
    if (animation && event.isTrusted) animations.stopIfNew(animation);
  });
  // In a browser, `ready` has resolved before the start event.
  for (const type of ['animationstart', 'transitionrun'])
    tree.listen(type, () => {
      if (clock.betweenRefreshes) return;
      clock.hasRefreshed = true;
      animations.endPending();
    });
  mockTimelines(clock);
  mockProperties(animations);
  mockMethods(animations);
  mockEffects(clock, animations);
  mockChangeOfTimeline(clock, animations);
}

function mockTimelines(clock: Clock): void {
  const origins = new WeakMap<AnimationTimeline, number>();
  patchConstructor<DocumentTimeline>('DocumentTimeline', (construct, options?: DocumentTimelineOptions) => {
    const timeline = construct(options);
    origins.set(timeline, Number(options?.originTime ?? 0));
    return timeline;
  });
  patchAccessor(AnimationTimeline.prototype, 'currentTime', {
    get(timeline) {
      // Fast path: reading the native time of the document's timeline is the costliest part of an update.
      if (timeline === document?.timeline && document.defaultView) return clock.reading;
      const time = native.timelineTime.get(timeline);
      return typeof time === 'number' ? clock.reading - (origins.get(timeline) ?? 0) : time;
    },
  });
  const eventTime = nativeAccessor(AnimationPlaybackEvent.prototype, 'timelineTime');
  patchAccessor(AnimationPlaybackEvent.prototype, 'timelineTime', {
    get(event) {
      const time = eventTime.get(event);
      return event.isTrusted && typeof time === 'number' ? event.timeStamp : time;
    },
  });
}

function mockProperties(animations: AnimationSet): void {
  const mock = <Key extends keyof Animation>(
    key: Key,
    get: (clocked: ClockedAnimation) => Animation[Key],
    set?: (clocked: ClockedAnimation, value: Animation[Key]) => void,
  ): void => {
    const own = nativeAccessor(Animation.prototype, key);
    patchAccessor(Animation.prototype, key, {
      get(animation) {
        const clocked = animations.get(animation);
        return clocked ? get(clocked) : own.get(animation);
      },
      set:
        set &&
        ((animation, value) => {
          const clocked = animations.get(animation, false);
          if (clocked) animations.change(clocked, () => set(clocked, value));
          else own.set(animation, value);
        }),
    });
  };
  mock('playState', ({ playback }) => playback.state);
  mock('pending', ({ playback }) => playback.pending !== undefined);
  mock('ready', ({ ready }) => ready.promise);
  mock('finished', ({ finished }) => finished.promise);
  mock(
    'playbackRate',
    ({ playback }) => playback.rate,
    ({ playback }, rate) => playback.setRate(finite(rate)),
  );
  mock(
    'startTime',
    ({ playback }) => playback.startTime,
    ({ playback }, time) => playback.setStartTime(milliseconds(time)),
  );
  mock(
    'currentTime',
    ({ playback }) => playback.time,
    ({ playback }, given) => {
      const time = milliseconds(given);
      if (time !== null) playback.seek(time);
      else if (playback.time !== null) throw new TypeError('currentTime cannot go from a time to null.');
    },
  );
}

function mockMethods(animations: AnimationSet): void {
  patchMethod(Element.prototype, 'animate', (_element, original, ...args) => {
    const animation = original(...args);
    animations.get(animation);
    return animation;
  });
  const actions = {
    play: ({ playback }) => playback.play(),
    pause: ({ playback }) => playback.pause(),
    reverse: ({ playback }) => playback.reverse(),
    updatePlaybackRate: ({ playback }, rate) => playback.updateRate(finite(rate)),
    finish: (clocked) => clocked.finish(),
    cancel: (clocked) => clocked.cancel(),
  } satisfies Record<string, (clocked: ClockedAnimation, argument: unknown) => void>;
  for (const name of Object.keys(actions) as Array<keyof typeof actions>) {
    patchMethod(Animation.prototype, name, (animation, original: (rate: number) => void, rate?: number) => {
      const clocked = animations.get(animation);
      if (!clocked) return original(rate!);
      animations.change(clocked, () => actions[name](clocked, rate));
      // A native `play()` or `pause()` makes the browser ignore `animation-play-state`, even if it changes nothing.
      const isState = { play: 'running', pause: 'paused' }[name as string] === clocked.playback.state;
      if (isState && animation instanceof CSSAnimation) animations.change(clocked, original as () => void);
    });
  }
}

function mockEffects(clock: Clock, animations: AnimationSet): void {
  const catchUpOwner = (effect: AnimationEffect | null): ClockedAnimation | undefined => {
    const owner = effect && animations.ownerOf(effect);
    return owner ? animations.get(owner) : undefined;
  };
  patchMethod(AnimationEffect.prototype, 'updateTiming', (effect, original, ...args) => {
    original(...args);
    const clocked = catchUpOwner(effect);
    if (clocked) animations.change(clocked, () => {});
  });
  patchMethod(AnimationEffect.prototype, 'getComputedTiming', (effect, original) => {
    const clocked = catchUpOwner(effect);
    return clocked?.animation.effect === effect
      ? { ...original(), localTime: clocked.playback.time }
      : original();
  });
  // A finished animation may now replace another, which the browser removes in a real frame.
  const lookAgain = (effect: AnimationEffect | null): void => {
    if (catchUpOwner(effect)?.playback.state === 'finished') clock.requestPaint();
  };
  patchMethod(KeyframeEffect.prototype, 'setKeyframes', (effect, original, ...args) => {
    original(...args);
    if (!isFromStyle(animations.ownerOf(effect))) lookAgain(effect);
  });
  const target = nativeAccessor(KeyframeEffect.prototype, 'target');
  patchAccessor(KeyframeEffect.prototype, 'target', {
    set: (effect, element) => (target.set(effect, element), lookAgain(effect)),
  });
  const own = nativeAccessor(Animation.prototype, 'effect');
  patchAccessor(Animation.prototype, 'effect', {
    set(animation, effect) {
      animations.get(animation);
      own.set(animation, effect);
      catchUpOwner(effect);
      animations.get(animation);
      lookAgain(effect);
    },
  });
}

/** Mocks setting `timeline`. An animation that becomes scroll-driven is handed back to the browser. */
function mockChangeOfTimeline(clock: Clock, animations: AnimationSet): void {
  const own = nativeAccessor(Animation.prototype, 'timeline');
  patchAccessor(Animation.prototype, 'timeline', {
    get: timelineOf,
    set(animation, timeline) {
      if (timeline === timelineOf(animation)) return;
      const before = animations.get(animation);
      if (before && (!timeline || timeline instanceof DocumentTimeline)) {
        own.set(animation, timeline);
        clock.requestPaint();
        return animations.change(before, () => before.playback.changeTimeline());
      }
      if (before) {
        animations.forget(before);
        before.native.release(before.playback);
        return own.set(animation, timeline);
      }
      const { playState, playbackRate, startTime, timeline: old } = animation;
      own.set(animation, timeline);
      const time = timeline instanceof DocumentTimeline ? milliseconds(native.time.get(animation)) : null;
      const after = animations.get(animation);
      if (!after) return;
      animations.change(after, () => {
        after.playback.setRate(playbackRate);
        if (!old && startTime !== null) after.playback.setStartTime(Number(startTime));
        else if (playState !== 'idle') after.playback.seek(time ?? 0);
      });
    },
  });
}

function milliseconds(time: CSSNumberish | null | undefined): number | null {
  if (time === null || time === undefined) return null;
  if (typeof time !== 'object' || !('to' in time)) return finite(time);
  return finite(
    (time as CSSUnitValue).unit === 'number' ? (time as CSSUnitValue).value : time.to('ms').value,
  );
}

function finite(value: unknown): number {
  if (!Number.isFinite(Number(value))) throw new TypeError('The provided double value is non-finite.');
  return Number(value);
}
