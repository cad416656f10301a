import type { Tree } from '../document/tree.js';
import type { SeenElement } from '../protocol.js';

/** How each element that is being animated is timed. An animation of a pseudo-element counts for its element. */
export function motionsIn(tree: Tree): Map<Element, SeenElement['motion']> {
  const running = new Map<Element, Animation[]>();
  for (const animation of tree.animations()) {
    const { target } = (animation.effect ?? {}) as Partial<KeyframeEffect>;
    if (target && animation.playState !== 'finished')
      running.set(target, [...(running.get(target) ?? []), animation]);
  }
  return new Map(
    Array.from(running, ([element, animations]) => [
      element,
      {
        property: animations.every((each) => 'transitionProperty' in each) ? 'transition' : 'animation',
        // Browsers split a shorthand's transition in different ways, so only the timings are listed, each once.
        timing: [...new Set(animations.map(timingOf))].sort().join(', '),
      },
    ]),
  );
}

/** As in `400ms ease-out after 100ms`. */
function timingOf({ effect }: Animation): string {
  const { duration, delay = 0, easing } = effect!.getComputedTiming();
  // A CSS animation has its easing on its keyframes. That of the last one is never used.
  const keyframes = (effect as KeyframeEffect).getKeyframes();
  const ofKeyframes = keyframes.filter(({ computedOffset }) => computedOffset < 1).map((each) => each.easing);
  const easings = new Set([easing, ...ofKeyframes].filter((each) => each !== 'linear'));
  const time = (ms: unknown): string => (typeof ms === 'number' ? `${Math.round(ms)}ms` : String(ms));
  return `${time(duration)} ${[...easings].join(' then ') || 'linear'}${delay ? ` after ${time(delay)}` : ''}`;
}
