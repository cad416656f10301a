import type { Where } from './actions.js';
import { CONTROLS } from './naming.js';
import type { Watcher } from './watcher.js';

/** When the page is looked at after the pointer has entered an element. Menus often open after a delay. */
const LOOK_AFTER_MS = [0, 150, 450];

/** Makes the function that tells what must be hovered for an element to show, as for a menu or a row's buttons. */
export function hoverFinder(watcher: Watcher): (element: Element) => Where | undefined {
  const revealers = new WeakMap<Element, Element>();
  let visible: Set<Element> | undefined;
  let [hovered, pressed]: Array<Element | undefined> = [];

  const look = (trigger: Element | undefined): void => {
    const now = new Set(
      watcher.tree.all(CONTROLS).filter((each) => each.checkVisibility({ visibilityProperty: true })),
    );
    for (const control of now) {
      if (visible?.has(control) ?? true) continue;
      if (trigger && mayReveal(trigger, control)) revealers.set(control, trigger);
      else revealers.delete(control);
    }
    visible = now;
  };
  addEventListener('load', () => look(undefined));
  watcher.on('pointerover', (_event, target) => {
    const trigger = (hovered = target.closest(CONTROLS) ?? target);
    for (const ms of LOOK_AFTER_MS)
      setTimeout(() => hovered === trigger && look(trigger === pressed ? undefined : trigger), ms);
    look(trigger === pressed ? undefined : trigger);
  });
  // What a click or a key brings up is not for the pointer's resting place to claim.
  for (const type of ['pointerdown', 'keydown'] as const)
    watcher.on(type, () => {
      pressed = hovered;
      for (const ms of LOOK_AFTER_MS) setTimeout(() => hovered === pressed && look(undefined), ms);
    });
  watcher.on('pointermove', () => hovered === pressed && look(undefined));

  return (element) => {
    const trigger = revealers.get(element);
    if (!trigger?.isConnected) return undefined;
    // It must be named as it reads before the hover. An animation hides the rest without a change that the page could see.
    const revealed = watcher.tree.all(CONTROLS).filter((each) => revealers.get(each) === trigger);
    const hiding = revealed.map((each) => each.animate({ visibility: ['hidden', 'hidden'] }, 1000));
    const name = watcher.nameOf(trigger);
    for (const animation of hiding) animation.cancel();
    return name;
  };
}

/** Something far off that appears meanwhile has most likely just loaded. */
function mayReveal(trigger: Element, control: Element): boolean {
  if (trigger === control || trigger.matches('html, body')) return false;
  const { height } = trigger.getBoundingClientRect();
  const isNear =
    trigger.contains(control) ||
    (trigger.parentElement?.contains(control) && trigger.parentElement !== document.body);
  return trigger.matches('[aria-haspopup], [aria-expanded]') || (Boolean(isNear) && height < innerHeight / 2);
}
