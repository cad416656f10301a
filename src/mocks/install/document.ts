import { WebAudio } from '../audio/web-audio.js';
import { Clock } from '../clock/clock.js';
import { host } from '../host.js';
import type { Located, MockConfig, PageApi } from '../protocol.js';
import { mockImages } from '../images/images.js';
import { mockMedia } from '../media/media.js';
import { TimerBeforeLoad } from '../libraries/timer-before-load.js';
import { Blobs } from '../realms/blobs.js';
import { coverFramesWithoutPreload } from '../realms/frames-without-preload.js';
import { linkFrames } from '../realms/frames.js';
import { disableServiceWorkers, leadServiceWorkers } from '../realms/service-workers.js';
import { leadWorkers } from '../realms/workers.js';
import { mockOffscreenCanvas } from '../rendering/canvases.js';
import { mockCaret } from '../rendering/caret.js';
import { drawBeforeInput } from '../rendering/input-frames.js';
import { reportCompositedEffects } from '../warnings/composited-effects.js';
import { mockScrolling } from '../rendering/scrolling.js';
import { warnOfBuiltInMotion } from '../warnings/uncontrolled.js';
import { mockViewTransitions } from '../animations/view-transitions.js';
import { Redactor } from '../redaction/redactor.js';
import { installedIn, type Ask, type InnerFrame, type Installed, type MainDocument } from './installed.js';
import { hideOverrides } from '../animations/overrides.js';
import { mockAnimations } from '../animations/animations.js';
import { mockReportedLoads } from '../network/reported-loads.js';
import { mockCommonSources } from './common.js';
import { findHiddenRoots } from '../document/hidden-roots.js';
import { mockLoading } from '../network/loading.js';
import { mockObservers } from '../rendering/observers.js';
import { mixSeed } from '../environment/random.js';
import { mockRefreshEvents } from '../rendering/refresh-events.js';
import { mockSmil } from '../smil/smil.js';
import { createPageApi } from './page-api.js';
import { boxesOf, elementIn } from '../inspection/regions.js';
import { reportMissingGlyphs } from '../warnings/missing-glyphs.js';
import { isVisible, locate } from '../inspection/locate.js';
import { answerDialogs } from '../environment/dialogs.js';
import { dropScriptedIntegrity } from '../network/integrity.js';
import { watchPopUps } from '../environment/pop-ups.js';
import { followRefresh } from '../network/refresh-header.js';
import { measureOwnLength } from '../inspection/own-length.js';
import { reportPageErrors } from '../warnings/page-errors.js';
import { PageDescriber } from '../inspection/describer.js';
import { UserStyles } from '../document/user-styles.js';
import { matchesFor } from '../steps/matches.js';
import { rowFor } from '../steps/targets.js';
import { Tree } from '../document/tree.js';
import { standInForBrowserUi } from '../browser-ui/index.js';
import { createSceneApi } from '../steps/scene-api.js';
import { warnOfIgnoredViewport } from '../document/viewport.js';

/** Filled in by the build. */
declare const PAGEREEL_WORKER_SOURCE: string;

const { parse, stringify } = JSON;
const NO_SCROLL_BARS = '* { scrollbar-width: none !important }';

export function isMainDocument(config: MockConfig): boolean {
  return enclosingFrames(config).length === (config.wrapsSvg ? 1 : 0);
}

/** This window and its ancestors, up to but excluding the recorded top window. */
function enclosingFrames({ isPreviewed }: MockConfig): Window[] {
  const frames: Window[] = [];
  for (let frame: Window = window; frame !== frame.parent; frame = frame.parent) frames.push(frame);
  return isPreviewed ? frames.slice(0, -1) : frames;
}

/** Puts this window under a mock clock. */
export function install(given: MockConfig): Installed {
  const config = {
    ...given,
    startedAt: installedInParent()?.clock.pageTime ?? given.startedAt,
    seed: seedFor(given),
  };
  const clock = new Clock(host, config);
  const tree = new Tree();
  const blobs = new Blobs(clock);

  const frames = linkFrames(clock, tree);
  if (config.quirks.runsNoPreloadScript) coverFramesWithoutPreload(clock, tree, routesUrl(config));
  mockAnimations(clock, tree);
  mockRefreshEvents(clock, tree);
  const hiddenRoots = findHiddenRoots(clock, tree);
  mockSmil(clock, tree);
  mockScrolling(clock, tree);
  mockViewTransitions(clock);
  // The order is that of a browser's refresh: video frame callbacks come before animation frame callbacks.
  const soundRoutes = config.wantsSound ? routesUrl(config) : undefined;
  const timerBeforeLoad = new TimerBeforeLoad(clock);
  mockMedia(
    clock,
    tree,
    blobs,
    new WebAudio(clock, blobs, soundRoutes),
    timerBeforeLoad,
    soundRoutes,
    config.copiesVideos ? routesUrl(config) : undefined,
  );
  mockCommonSources(clock, config, tree);
  timerBeforeLoad.watchTimers();
  leadWorkers(clock, config, blobs, PAGEREEL_WORKER_SOURCE);
  const styles = new UserStyles(clock, tree, [
    ...(config.quirks.showsScrollBars && !config.showsScrollBars ? [NO_SCROLL_BARS] : []),
    ...(isMainDocument(config) ? config.styles : []),
  ]);
  mockObservers(clock, tree);
  mockLoading(clock, tree);
  mockReportedLoads(clock, routesUrl(config), tree);
  mockImages(clock, tree, blobs, routesUrl(config));
  mockOffscreenCanvas(clock);
  mockCaret(clock, tree);
  if (enclosingFrames(config).length === 0) drawBeforeInput(clock, tree);
  warnOfBuiltInMotion(clock, tree);
  reportCompositedEffects(clock, tree);
  reportMissingGlyphs(clock, tree);
  hideOverrides();

  reportPageErrors(clock, (type, listener) => tree.listenOnWindow(type, listener));
  answerDialogs();
  watchPopUps(clock, tree, config.isPreviewed);
  if (config.isPhone && config.quirks.ignoresViewportTag && isMainDocument(config))
    warnOfIgnoredViewport(clock);
  if (config.isPreviewed) disableServiceWorkers(clock);
  else leadServiceWorkers(clock, routesUrl(config));
  if (config.hasSwaps) dropScriptedIntegrity();

  const ui = standInForBrowserUi(clock, tree, blobs, config);
  const foreignAsker = (frame: Window): Ask | undefined => {
    const call = frames.callerFor(frame);
    return call && asking(call);
  };
  const askerFor = (frame: Window): Ask | undefined => installedIn(frame)?.ask ?? foreignAsker(frame);
  const redactor = config.redact && new Redactor(tree, config.redact, askerFor);
  const main: MainDocument = {
    locate: (selector, reveal) => inTopViewport(locate(tree, selector, reveal)),
    boxesOf: (selectors) => boxesOf(tree, selectors),
    elementIn: (box) => elementIn(tree, box),
    describer: new PageDescriber(tree, (element) => redactor?.hides(element) ?? false),
    matchesFor(target) {
      const row = rowFor(ui.list, target);
      return row ? { visible: [row], hidden: [], looseness: 0 } : matchesFor(tree, target);
    },
    hide: (selectors) => styles.hide(selectors),
    unmatchedHides: () => styles.unmatched(),
    ownLength: () => measureOwnLength(clock, tree),
    onFrame: undefined,
  };
  const recorded = (): MainDocument => (config.wrapsSvg ? wrappedSvg() : main);
  const innerFrames = (): InnerFrame[] =>
    tree
      .all<HTMLIFrameElement>('iframe, frame')
      .filter(isVisible)
      .flatMap((element) => {
        const near = installedIn(element.contentWindow);
        if (near) return [{ element, isForeign: false, ask: near.ask }, ...near.frames()];
        const ask = foreignAsker(element.contentWindow!);
        return ask ? [{ element, isForeign: true, ask }] : [];
      });
  const scene = createSceneApi(clock, tree, ui, (target) => recorded().matchesFor(target), innerFrames);
  const api = createPageApi(clock, config, tree, recorded, {
    ...scene,
    covering: async (request) => redactor?.covering(request),
  });
  const call = async (request: string): Promise<string> => {
    const [method, args] = parse(request) as [keyof PageApi, unknown[]];
    return `[${stringify(await (api[method] as (...args: unknown[]) => unknown)(...args)) ?? ''}]`;
  };
  return {
    clock,
    main,
    hiddenRoots,
    pin: (element) => scene.pin(element),
    run: (code) => scene.run(code),
    call,
    ask: asking(call),
    frames: innerFrames,
    rejoin() {
      tree.watchDocument();
      frames.announce();
    },
    enter({ refresh }, onFrame) {
      main.onFrame = onFrame;
      this.rejoin();
      if (refresh !== undefined) followRefresh(clock, refresh);
    },
  };
}

function asking(call: Installed['call']): Installed['ask'] {
  return async (method, ...args) => (parse(await call(stringify([method, args]))) as [never])[0];
}

/** The proxy serves its routes on every origin, but the document's security policy allows only its own origin. */
function routesUrl({ routes }: MockConfig): string {
  const origin = [self.origin, location.origin, URL.parse(document.baseURI)?.origin].find((each) =>
    each?.startsWith('http'),
  );
  return `${origin ?? 'https://pagereel.invalid'}${routes}`;
}

function installedInParent(): Installed | undefined {
  return installedIn(
    window !== top ? parent : document.URL === 'about:blank' ? (opener as Window | null) : null,
  );
}

/** The main document's seed depends only on `--seed` and its start time. A frame's also depends on its index. */
function seedFor(config: MockConfig): number {
  let seed = mixSeed(config.seed, Math.round(config.startedAt));
  for (const frame of enclosingFrames(config)) {
    const siblings = Array.from({ length: frame.parent.length }, (_, index) => frame.parent[index]);
    seed = mixSeed(seed, siblings.indexOf(frame));
  }
  return seed;
}

function wrappedSvg(): MainDocument {
  const svg = installedIn(window[0]);
  if (!svg || window[0]?.document.querySelector('parsererror'))
    throw new Error('The browser could not read the SVG as XML.');
  return svg.main;
}

function inTopViewport(located: Located): Located {
  if (located.state !== 'visible' || !frameElement) return located;
  const { x, y } = frameElement.getBoundingClientRect();
  const { box, point } = located;
  return {
    ...located,
    box: { ...box, x: box.x + x, y: box.y + y },
    point: { x: point.x + x, y: point.y + y },
  };
}
