import type { Clock } from '../clock/clock.js';
import { TickRunner } from '../clock/tick-runner.js';
import { askProxy } from '../network/proxy-calls.js';
import type { MockConfig, PageApi, SceneApi, TickReport, TickRequest } from '../protocol.js';
import { documentLoaded } from '../network/loading.js';
import type { MainDocument } from './installed.js';
import { outlineOf } from '../inspection/outline.js';
import { paint } from '../rendering/paint.js';
import { describe } from '../warnings/page-errors.js';
import type { Tree } from '../document/tree.js';
import { boxOnScreen, onScreen } from '../document/viewport.js';

/** The methods that the recorder calls in the top document. */
export function createPageApi(
  clock: Clock,
  config: MockConfig,
  tree: Tree,
  main: () => MainDocument,
  scene: SceneApi,
): PageApi {
  const runner = new TickRunner(
    clock,
    () => paint(clock),
    () => askProxy(config, 'release', null),
  );
  // Until a document has had a real frame, the browser may still show the previous document.
  clock.requestPaint();
  let leaving = false;
  let hookedFrame: number | undefined;
  let working: Promise<unknown> = Promise.resolve();
  let reportEarly = (): void => {};
  tree.listenOnWindow('beforeunload', () => ((leaving = true), reportEarly()));

  /**
   * Runs `work` and reports. A document that starts to unload reports at once, or its notes would be lost. The work
   * continues, in case the navigation is cancelled.
   */
  const reportAfter = async (work: () => Promise<unknown>, watch?: string): Promise<TickReport> => {
    await new Promise((resolve, reject) => {
      reportEarly = () => resolve(undefined);
      working = working
        .then(() => documentLoaded(clock))
        .then(work)
        .then(resolve, reject);
    });
    const watchedIsVisible = watch !== undefined && main().locate(watch, false).state === 'visible';
    const result = {
      notes: [...runner.takeNotes(), ...clock.takeNotes()],
      leaving,
      watchedIsVisible,
      pageScale: visualViewport?.scale ?? 1,
    };
    leaving = false;
    return result;
  };

  const runFrameHook = async ({ frame }: TickRequest): Promise<void> => {
    const { onFrame } = main();
    if (!onFrame || !frame || frame.index === hookedFrame) return;
    hookedFrame = frame.index;
    try {
      await onFrame(frame.seconds, frame.index);
    } catch (error) {
      throw new Error(`The --on-frame script failed: ${describe(error)}`, { cause: error });
    }
  };

  return {
    ...scene,
    find: async (target) => onScreen(await scene.find(target)),
    async focus() {
      const focus = await scene.focus();
      return { ...focus, found: onScreen(focus.found) };
    },
    async covering(request) {
      const covering = await scene.covering(request);
      return (
        covering && {
          ...covering,
          covers: covering.covers.map((cover) => ({ ...cover, ...boxOnScreen(cover) })),
        }
      );
    },
    address: () => location.href,
    settle: (arrivals = []) =>
      reportAfter(() => (arrivals.length > 0 ? runner.deliver(arrivals) : runner.settle())),
    tick: (request) =>
      reportAfter(async () => {
        main().hide(request.hide);
        await runner.tick({ ...request, beforeAnimating: () => runFrameHook(request) });
        if (clock.quirks.capturesStalePaint && request.shown) await paint(clock);
      }, request.watch),
    locate: (selector, reveal) => onScreen(main().locate(selector, reveal)),
    boxesOf: (selectors) => main().boxesOf(selectors).map(boxOnScreen),
    elementIn: (box) => main().elementIn(box),
    describe: (measuresFonts) => main().describer.describe(measuresFonts),
    outline: () => outlineOf(document),
    nameAt: (index) => main().describer.nameAt(index),
    unmatchedHides: () => main().unmatchedHides(),
    ownLength: () => main().ownLength(),
  };
}
