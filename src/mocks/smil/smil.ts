import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { originalsOf } from '../document/uses.js';
import { patchMethod } from '../patch.js';
import { SmilEvents } from './events.js';

export const SMIL_ELEMENTS = 'animate, set, animateTransform, animateMotion';

const { pauseAnimations, setCurrentTime } = SVGSVGElement.prototype;

const OVERSHOOT_MS = 0.01;

interface Timeline {
  /** The time that the page sees, in milliseconds. */
  time: number;
  paused: boolean;
  /** The time that the browser was last given. */
  applied?: number;
  /** An animation element has changed since that seek. */
  isStale?: boolean;
}

/** Puts SMIL under the clock. Each outermost `<svg>` has a timeline, which is kept paused and moved by seeking. */
export function mockSmil(clock: Clock, tree: Tree): void {
  const timelines = new WeakMap<SVGSVGElement, Timeline>();
  const svgs = tree.cachedQuery<SVGSVGElement>('svg');
  const animators = tree.cachedQuery<SVGAnimationElement>(SMIL_ELEMENTS);

  const timelineOf = (svg: SVGSVGElement): Timeline => {
    if (!timelines.has(svg)) {
      timelines.set(svg, { time: 0, paused: false });
      pauseAnimations.call(svg);
    }
    return timelines.get(svg)!;
  };
  const timeOf = (element: SVGElement): number => timelineOf(outermostSvg(element)!).time;
  const events = new SmilEvents(clock, tree, timeOf);
  const apply = (svg: SVGSVGElement): void => {
    const [own, { time }] = [timelineOf(svg), timelineOf(outermostSvg(svg)!)];
    if (own.applied === time && !own.isStale) return;
    // Seek slightly ahead, so that the next seek goes backwards without passing a `begin` at this very instant.
    if (own.isStale && own.applied && clock.quirks.needsSmilSeekBack)
      setCurrentTime.call(svg, (time * (1 + 1e-6) + OVERSHOOT_MS) / 1000);
    Object.assign(own, { applied: time, isStale: false });
    setCurrentTime.call(svg, asSinglePrecisionSeconds(time));
  };
  // A seek is costly and forces a redraw, so only the `<svg>` elements with animations get one.
  let animated = { among: [] as Element[], svgs: new Set<SVGSVGElement>() };
  const applyAll = (): void => {
    if (animated.among !== animators()) {
      const uses = animators().length > 0 ? tree.all<SVGUseElement>('use').filter(copiesAnimators) : [];
      animated = { among: animators(), svgs: new Set([...animators(), ...uses].flatMap(svgsAround)) };
    }
    animated.svgs.forEach(apply);
  };

  // A paused timeline shows a change to its elements only after a seek.
  const markStale = (element: Element): void => {
    for (const svg of svgsAround(element)) timelineOf(svg).isStale = true;
    clock.requestPaint();
  };
  tree.onChange((records) => {
    for (const { target, addedNodes } of records)
      for (const node of [target, ...addedNodes]) if (node instanceof SVGAnimationElement) markStale(node);
  });

  // Pause timelines before the load event starts them. `adopt` handles those that are added later.
  tree.listenOnWindow('DOMContentLoaded', () => svgs().forEach(timelineOf));
  clock.add({
    adopt() {
      svgs().forEach(timelineOf);
      applyAll();
    },
    beforeMove: () => events.noticeNew(animators()),
    move(elapsed) {
      for (const timeline of svgs().map(timelineOf)) if (!timeline.paused) timeline.time += elapsed;
      applyAll();
    },
    events() {
      events.send(animators());
      applyAll();
    },
    animate: applyAll,
  });

  const { prototype } = SVGSVGElement;
  patchMethod(prototype, 'pauseAnimations', (svg) => void (timelineOf(svg).paused = true));
  patchMethod(prototype, 'unpauseAnimations', (svg) => void (timelineOf(svg).paused = false));
  patchMethod(prototype, 'animationsPaused', (svg) => timelineOf(svg).paused);
  patchMethod(prototype, 'getCurrentTime', (svg) => timelineOf(outermostSvg(svg) ?? svg).time / 1000);
  patchMethod(prototype, 'setCurrentTime', (svg, original, seconds) => {
    original(seconds);
    Object.assign(timelineOf(svg), { time: Math.max(0, seconds * 1000), applied: undefined });
  });
  patchMethod(
    SVGAnimationElement.prototype,
    'getCurrentTime',
    (element) => outermostSvg(element)?.getCurrentTime() ?? 0,
  );
  for (const name of ['beginElement', 'beginElementAt', 'endElement', 'endElementAt'] as const) {
    patchMethod(
      SVGAnimationElement.prototype,
      name,
      (element, original: (offset: number) => void, offset?: number) => {
        svgsAround(element).forEach(apply);
        original(offset as number);
        markStale(element);
      },
    );
  }
}

/** All enclosing `<svg>` elements: Chrome times an animation by the nearest, and Firefox by the outermost. */
function svgsAround(element: Element): SVGSVGElement[] {
  const svg = element.parentElement?.closest('svg');
  return svg ? [...svgsAround(svg), svg] : [];
}

/** Firefox times the animations in a `<use>` copy by the `<svg>` that contains the `<use>`. */
function copiesAnimators(use: SVGUseElement): boolean {
  return [...originalsOf(use)].some((original) => original instanceof SVGAnimationElement);
}

function outermostSvg(element: SVGElement): SVGSVGElement | undefined {
  let svg = element instanceof SVGSVGElement ? element : element.ownerSVGElement;
  while (svg?.ownerSVGElement) svg = svg.ownerSVGElement;
  return svg ?? undefined;
}

/** `setCurrentTime` takes a 32-bit float. Rounding down would miss a `begin` that is exactly now. */
function asSinglePrecisionSeconds(ms: number): number {
  const seconds = Math.round(ms * 1e4) / 1e7;
  return Math.fround(seconds) >= seconds ? seconds : seconds * (1 + 2 ** -23);
}
