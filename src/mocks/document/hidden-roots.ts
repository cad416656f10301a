import type { Clock } from '../clock/clock.js';
import { nameOf } from '../inspection/locate.js';
import type { Tree } from './tree.js';
import { originalsOf } from './uses.js';

/** The parts that a page can style inside the browser's own shadow roots. */
const PARTS: Record<string, string[]> = {
  details: ['::details-content'],
  progress: ['::-webkit-progress-bar', '::-webkit-progress-value', '::-moz-progress-bar'],
  meter: ['::-webkit-meter-optimum-value', '::-moz-meter-bar'],
  'input[type=file]': ['::file-selector-button'],
  'input[type=range]': ['::-moz-range-thumb', '::-moz-range-track', '::-moz-range-progress'],
  'input[placeholder], textarea[placeholder]': ['::placeholder'],
  select: ['::picker(select)'],
};
/** The selector omits attributes, because a cached query does not notice when they change. */
const HOSTS = `use, ${Object.keys(PARTS)
  .join(', ')
  .replace(/\[.*?\]/g, '')}`;
/** Chrome's `getComputedStyle` does not work on the parts of these elements. */
const UNREADABLE = 'progress, meter, input[type=range]';

/** The driver gets the elements from `hosts`, and passes their user-agent shadow roots to `take`. */
export interface HiddenRoots {
  hosts(): Element[];
  take(roots: ShadowRoot[]): void;
}

type Motion = 'animation' | 'transition' | undefined;

/**
 * No script can reach an animation in a `<use>` copy or in a part of a form control. This finds the elements that may hold
 * one, asks the driver for their shadow roots, and warns if the driver cannot supply them.
 */
export function findHiddenRoots(clock: Clock, tree: Tree): HiddenRoots {
  const hosts = tree.cachedQuery(HOSTS);
  const asked = new WeakSet<Element>();
  /** The unreachable hosts that have transitions, each with its last `appearanceOf`. */
  const unreached = new Map<Element, string>();
  let checked = new WeakSet<Element>();
  const wanted: Element[] = [];
  let sheetCount = 0;

  const warn = (host: Element): void =>
    clock.warn(
      'real-time-animation',
      `An animation inside ${nameOf(host)} is out of reach in this browser, so it does not follow the page's clock. Try the other browser.`,
    );

  tree.onChange((records) => {
    for (const { target } of records) {
      if (!(target instanceof Element)) continue;
      if (target.closest('defs, symbol, style')) checked = new WeakSet();
      else checked.delete(target);
    }
  });
  clock.add({
    adopt() {
      if (document.readyState === 'loading') return;
      if (sheetCount !== document.styleSheets.length) checked = new WeakSet();
      sheetCount = document.styleSheets.length;
      const copies = tree.hiddenRoots().flatMap((root) => [...root.querySelectorAll('use')]);
      for (const host of [...hosts(), ...copies]) {
        if (checked.has(host) || asked.has(host)) continue;
        checked.add(host);
        if (!host.matches(UNREADABLE) && !copies.includes(host as SVGUseElement) && !motionIn(host)) continue;
        asked.add(host);
        if (wanted.push(host) === 1) clock.note({ hiddenRoots: true });
      }
    },
    layout() {
      for (const [host, appearance] of unreached) {
        if (host.isConnected && appearanceOf(host) === appearance) continue;
        unreached.delete(host);
        if (host.isConnected) warn(host);
      }
    },
  });

  return {
    hosts: () => wanted,
    take(roots) {
      for (const root of roots) tree.addHiddenRoot(root);
      for (const host of wanted.splice(0)) {
        if (roots.some((root) => root.host === host)) continue;
        const motion = motionIn(host);
        if (motion === 'animation') warn(host);
        if (motion === 'transition') unreached.set(host, appearanceOf(host));
      }
    },
  };
}

function partStylesOf(host: Element): CSSStyleDeclaration[] {
  if (host instanceof SVGUseElement)
    return [...originalsOf(host)].map((original) => getComputedStyle(original));
  return Object.entries(PARTS)
    .flatMap(([selector, parts]) => (host.matches(selector) ? parts : []))
    .filter((part) => CSS.supports(`selector(${part})`))
    .map((part) => getComputedStyle(host, part));
}

function motionIn(host: Element): Motion {
  const styles = partStylesOf(host);
  if (styles.some(({ animationName }) => !/^(none|)$/.test(animationName))) return 'animation';
  return styles.some(hasTransition) ? 'transition' : undefined;
}

function hasTransition({ transitionDuration }: CSSStyleDeclaration): boolean {
  return /[1-9]/.test(transitionDuration);
}

/**
 * A text that changes when a transition may have started. It includes the host's states, because a part's own `:hover`
 * shows in no style that a script can read.
 */
function appearanceOf(host: Element): string {
  const states = [':hover', ':active', ':focus', '[open]'].map((state) => host.matches(state));
  const values = partStylesOf(host)
    .filter(hasTransition)
    .flatMap((style) =>
      style.transitionProperty
        .split(', ')
        .flatMap((name) => (name === 'all' ? [...style] : [name]))
        .map((name) => style.getPropertyValue(name)),
    );
  return String([states, host.matches('progress, meter') && host.getAttribute('value'), values]);
}
