import type { Where } from './actions.js';
import { CONTROLS } from './naming.js';
import type { Watcher } from './watcher.js';

/** When to check for new controls after the pointer enters an element. Menus often open after a delay. */
const LOOK_AFTER_MS = [0, 150, 450];

/** Returns a function that finds what must be hovered to reveal an element, as for a menu or a row's buttons. */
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
  // Controls that a click or a key reveals must not be credited to the element under the pointer.
  for (const type of ['pointerdown', 'keydown'] as const)
    watcher.on(type, () => {
      pressed = hovered;
      for (const ms of LOOK_AFTER_MS) setTimeout(() => hovered === pressed && look(undefined), ms);
    });
  watcher.on('pointermove', () => hovered === pressed && look(undefined));

  return (element) => {
    const trigger = revealers.get(element);
    if (!trigger?.isConnected) return undefined;
    // Name the trigger by its text before the hover. An animation hides what was revealed, without a DOM change.
    const revealed = watcher.tree.all(CONTROLS).filter((each) => revealers.get(each) === trigger);
    const hiding = revealed.map((each) => each.animate({ visibility: ['hidden', 'hidden'] }, 1000));
    const name = watcher.nameOf(trigger);
    for (const animation of hiding) animation.cancel();
    return name;
  };
}

/** A distant control that appears during a hover has most likely just loaded. */
function mayReveal(trigger: Element, control: Element): boolean {
  if (trigger === control || trigger.matches('html, body')) return false;
  const { height } = trigger.getBoundingClientRect();
  const isNear =
    trigger.contains(control) ||
    (trigger.parentElement?.contains(control) && trigger.parentElement !== document.body);
  return trigger.matches('[aria-haspopup], [aria-expanded]') || (Boolean(isNear) && height < innerHeight / 2);
}
