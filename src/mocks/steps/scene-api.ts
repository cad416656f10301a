import type { BrowserUi } from '../browser-ui/index.js';
import type { Clock } from '../clock/clock.js';
import { installedIn, type InnerFrame, type Matches } from '../install/installed.js';
import { describe } from '../warnings/page-errors.js';
import type { Tree } from '../document/tree.js';
import type { Found, SceneApi, ScrollPosition, Target } from '../protocol.js';
import { cursorOver, elementAt, pointInside } from './cursor.js';
import { dropCompleter } from './drops.js';
import { reportEffects } from './events.js';
import { differenceOf } from './expectations.js';
import { setValue, whatFieldTakes } from './field-values.js';
import { caretIn, focusedElement, isReadOnly, keepsText, takesSecrets } from './focus.js';
import { fullPageScroller } from './full-page.js';
import { choiceAmong, targetInside } from './matches.js';
import { nearMissesFor } from './near-misses.js';
import { OptionPicker } from './option-picker.js';
import { scrollerFor, ScrollPlan } from './scroll-plan.js';
import { describeTarget, isMistypedSelector, seenThrough } from './targets.js';
import { mockTouchScrolling } from './touch.js';

const MOST_NEAR_MISSES = 5000;

export interface SceneTools extends Omit<SceneApi, 'covering'> {
  /** A target that means this element of this document, until the next call. */
  pin(element: Element): Target;
  /** Starts an `eval` step's code, which the driver passes as a function. */
  run(code: () => Promise<unknown>): string;
}

/** Where a target is. In a cross-origin `frame`, it is known only by what that frame says of `inner`. */
interface Search {
  found: Found;
  count?: number;
  element?: Element;
  frame?: InnerFrame;
  inner: Target;
}

/** The operations that a scene's steps need of a document. A target in one of its `frames` is delegated to that frame. */
export function createSceneApi(
  clock: Clock,
  tree: Tree,
  { list, pickers, moveDragEvents }: BrowserUi,
  matchesFor: (target: Target) => Matches,
  frames: () => InnerFrame[],
): SceneTools {
  const [options, completeDrop] = [new OptionPicker(), dropCompleter(tree)];
  reportEffects(clock, tree);
  mockTouchScrolling(clock, tree);
  let scroll: { plan?: ScrollPlan; frame?: InnerFrame } = {};
  let wheelTurned = 0;
  let pinned: Element | undefined;
  let script: ReturnType<SceneApi['scriptState']> = { isRunning: false };

  /** Prefers a visible match, and among those one that this document can reach directly. */
  const search = async (target: Target): Promise<Search> => {
    if ('isPinned' in target) return { found: describeTarget(pinned), element: pinned, inner: target };
    const matches = matchesFor(target);
    const { element, doubt } = choiceAmong(matches, target);
    let best: Search = {
      found: describeTarget(element),
      count: matches.visible.length,
      element,
      inner: target,
    };
    if (best.found.state === 'visible') best.found.doubt = doubt;
    for (const frame of best.found.state === 'visible' ? [] : frames().filter(({ isForeign }) => isForeign)) {
      const inner = targetInside(tree, frame.element, target);
      const found = await frame.ask('find', inner);
      if (found?.state === 'visible') return { found: seenThrough(frame.element, found), frame, inner };
      if (found?.state === 'hidden' && best.found.state === 'missing') best = { found, frame, inner };
    }
    return best;
  };
  /** Runs `here` if the target is in this document, and otherwise asks the target's frame through `there`. */
  const inItsDocument = async <Result>(
    target: Target,
    here: (element: Element) => Result,
    there: (ask: InnerFrame['ask'], inner: Target) => Promise<Result>,
  ): Promise<Result | undefined> => {
    const { element, frame, inner } = await search(target);
    if (element?.ownerDocument === document) return here(element);
    if (frame) return there(frame.ask, inner);
    const near = installedIn(element?.ownerDocument.defaultView);
    return near && there(near.ask, near.pin(element!));
  };
  /** If nothing in this document scrolls, uses its largest frame that does. */
  const planToPosition = async (given: ScrollPosition): Promise<number | undefined> => {
    const {
      element,
      frame: foreign,
      inner,
    } = given.within ? await search(given.within) : ({} as Partial<Search>);
    const [named, goal] = [foreign ?? frameOf(element), { ...given, within: foreign && inner }];
    const scroller = named ? undefined : scrollerFor(goal, element);
    scroll = { plan: scroller && ScrollPlan.toPosition(scroller, goal) };
    if (scroll.plan) return scroll.plan.measure();
    const areaOf = ({ element }: InnerFrame): number => element.clientWidth * element.clientHeight;
    for (const frame of named ? [named] : element ? [] : frames().sort((a, b) => areaOf(b) - areaOf(a))) {
      const distance = await frame.ask('planScroll', goal);
      if (distance !== undefined) return ((scroll = { frame }), distance);
    }
    return undefined;
  };

  const frameOf = (element: Element | undefined): InnerFrame | undefined =>
    element?.matches('iframe, frame') ? frames().find((frame) => frame.element === element) : undefined;

  return {
    async cursorAt(point) {
      const element = elementAt(tree, point);
      const inner = await frameOf(element)?.ask('cursorAt', pointInside(element as HTMLElement, point));
      return inner ?? (element ? cursorOver(element, point) : 'default');
    },
    async focus() {
      const element = focusedElement(tree);
      const frame = frameOf(element);
      const inner = await frame?.ask('focus');
      // A same-origin frame has already converted the box to the top viewport.
      if (frame?.isForeign && inner?.found.state === 'visible')
        return { ...inner, found: seenThrough(frame.element, inner.found) };
      if (inner) return inner;
      const isField = element?.matches(':read-write');
      return {
        isSecret:
          element !== undefined && (element.matches('iframe, frame, object') || takesSecrets(element)),
        isReadOnly: element !== undefined && isReadOnly(element),
        keepsText: element !== undefined && keepsText(element),
        found: describeTarget(isField ? element : undefined),
        caret: isField ? caretIn(element!) : { x: 0, y: 0 },
      };
    },
    async find(target) {
      const { found } = await search(target);
      return found.state === 'missing' && isMistypedSelector(target) ? { state: 'invalid' } : found;
    },
    async reveal(target) {
      const { found, element, frame, inner } = await search(target);
      if (found.state !== 'visible' || found.inView) return;
      element?.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
      await frame?.ask('reveal', inner);
    },
    async inspect(target, expectation) {
      const { count = 0, element, frame, inner } = await search(target);
      if (frame) return (await frame.ask('inspect', inner, expectation)) ?? { count };
      return { count, difference: count > 0 ? differenceOf(element!, expectation) : undefined };
    },
    async nearMisses(target) {
      const misses = nearMissesFor(tree, target);
      for (const { ask, element } of frames().filter((each) => each.element.ownerDocument === document))
        misses.push(...((await ask('nearMisses', targetInside(tree, element, target))) ?? []));
      return misses.slice(0, MOST_NEAR_MISSES);
    },
    async planScroll(goal) {
      scroll.plan?.end();
      if ('top' in goal) return planToPosition(goal);
      const { element, frame, inner: target } = await search(goal.target);
      let inner = 0;
      const scrollInside = async (): Promise<unknown> =>
        (inner = (await frame!.ask('planScroll', { target })) ?? 0);
      const plan = frame
        ? ScrollPlan.toElement(frame.element, scrollInside)
        : element && ScrollPlan.toElement(element);
      scroll = { plan, frame };
      return plan && Math.max(await plan.measure(), inner);
    },
    async scrollShare(share) {
      await scroll.plan?.goTo(share);
      await scroll.frame?.ask('scrollShare', share);
      clock.requestPaint();
    },
    hasGrown: async () => Boolean(scroll.plan?.hasGrown || (await scroll.frame?.ask('hasGrown'))),
    async endScroll() {
      scroll.plan?.end();
      await scroll.frame?.ask('endScroll');
    },
    changeCount: () => tree.version,
    wheelTurned: (more) => (wheelTurned += more),
    prepareSelect: (target, wanted) =>
      inItsDocument(
        target,
        (element) => (list.close(), options.prepare(element, wanted)),
        (ask, inner) => ask('prepareSelect', inner, wanted),
      ),
    fieldTakes: (target) => inItsDocument(target, whatFieldTakes, (ask, inner) => ask('fieldTakes', inner)),
    setValue: (target, value) =>
      inItsDocument(
        target,
        (element) => setValue(element, value),
        (ask, inner) => ask('setValue', inner, value),
      ),
    offerFiles: (target, files) =>
      inItsDocument(
        target,
        () => pickers.offer(files),
        (ask, inner) => ask('offerFiles', inner, files),
      ),
    deliverFiles: (target) =>
      inItsDocument(
        target,
        (element) => pickers.deliver(element),
        (ask, inner) => ask('deliverFiles', inner),
      ),
    async dragTo(point) {
      moveDragEvents?.(point);
      const element = elementAt(tree, point);
      await frameOf(element)?.ask('dragTo', pointInside(element as HTMLElement, point));
    },
    async completeInput() {
      options.complete();
      completeDrop();
      for (const { ask, element } of frames())
        if (element.ownerDocument === document) await ask('completeInput');
    },
    showSlice: fullPageScroller(clock, tree),
    pin: (element) => ((pinned = element), { isPinned: true, mayBePart: false }),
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
