import type { Clock } from '../clock/clock.js';
import type { SceneApi, ScrollGoal, Target } from '../protocol.js';
import { ancestorsOf, jump, positionOf } from '../sources/scrolling.js';
import { OptionPicker } from './option-picker.js';
import { dropCompleter } from './drops.js';
import { Override } from './overrides.js';
import { describe } from './problems.js';
import { describeTarget, framesAround } from './targets.js';
import type { Tree } from './tree.js';

type ScrollPlan = Array<{ scroller: Element; from: ScrollToOptions; to: ScrollToOptions; noSnap: Override }>;

export interface SceneTools extends SceneApi {
  /** Starts an `eval` step's code, which the driver passes as a function. */
  run(code: () => Promise<unknown>): string;
}

/** What a scene's steps need of the page. */
export function createSceneApi(
  clock: Clock,
  tree: Tree,
  elementFor: (target: Target) => Element | undefined,
): SceneTools {
  const picker = new OptionPicker();
  let plan: ScrollPlan = [];
  let script: ReturnType<SceneApi['scriptState']> = { isRunning: false };
  return {
    find: (target) => describeTarget(elementFor(target)),
    planScroll(goal) {
      plan = scrollPlanFor(goal, elementFor);
      return Math.max(
        0,
        ...plan.map(({ from, to }) => Math.hypot(to.left! - from.left!, to.top! - from.top!)),
      );
    },
    scrollShare(share) {
      for (const { scroller, from, to, noSnap } of plan) {
        jump(scroller, {
          left: from.left! + (to.left! - from.left!) * share,
          top: from.top! + (to.top! - from.top!) * share,
        });
        if (share === 1) noSnap.remove();
      }
      clock.requestPaint();
    },
    prepareSelect: (target, wanted) => picker.prepare(elementFor(target), wanted),
    completeSelect: () => picker.complete(),
    completeDrop: dropCompleter(tree),
    run(code) {
      script = { isRunning: true };
      code().then(
        (result) => (script = { isRunning: false, result: typeof result === 'string' ? result : undefined }),
        (error: unknown) => (script = { isRunning: false, error: describe(error) }),
      );
      return '';
    },
    scriptState: () => script,
  };
}

/** Scrolls at once to see where each scroller ends up, and puts them back. */
function scrollPlanFor(goal: ScrollGoal, elementFor: (target: Target) => Element | undefined): ScrollPlan {
  const element = 'target' in goal ? elementFor(goal.target) : undefined;
  const scrollers = element ? [element, ...framesAround(element)].flatMap(ancestorsOf) : [mainScroller()];
  const starts = scrollers.map(positionOf);
  if (element) {
    const block = element.getBoundingClientRect().height > innerHeight ? 'start' : 'center';
    element.scrollIntoView({ block, inline: 'nearest', behavior: 'instant' });
  } else if ('top' in goal) {
    jump(scrollers[0]!, {
      left: starts[0]!.left,
      top: goal.top === 'bottom' ? scrollers[0]!.scrollHeight : goal.top,
    });
  }
  return scrollers.flatMap((scroller, index) => {
    const [from, to] = [starts[index]!, positionOf(scroller)];
    if (from.left === to.left && from.top === to.top) return [];
    const noSnap = new Override(scroller).set({ scrollSnapType: 'none' });
    jump(scroller, from);
    return [{ scroller, from, to, noSnap }];
  });
}

/** The page, or in an app whose page does not scroll, its largest pane that does. */
function mainScroller(): Element {
  const canScroll = ({ scrollHeight, clientHeight }: Element): boolean => scrollHeight > clientHeight + 1;
  const page = document.scrollingElement ?? document.documentElement;
  if (canScroll(page)) return page;
  const panes = [...document.querySelectorAll('*')].filter(
    (each) => canScroll(each) && /auto|scroll/.test(getComputedStyle(each).overflowY),
  );
  return panes.sort((a, b) => b.clientWidth * b.clientHeight - a.clientWidth * a.clientHeight)[0] ?? page;
}
