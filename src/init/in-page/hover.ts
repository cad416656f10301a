import { ancestorsOf } from '../../mocks/document/ancestors.js';
import { patchMethod } from '../../mocks/patch.js';
import type { Where } from './actions.js';
import { CONTROLS } from './naming.js';
import type { Watcher } from './watcher.js';

/** When to check for new controls after the pointer enters an element. Menus often open after a delay. */
const LOOK_AFTER_MS = [0, 150, 450];
/** A change to the page this soon after the pointer enters is its answer to that. Changes are looked at this often. */
const PROMPT_MS = 50;
const HOVER_EVENT = /^(on)?(mouse|pointer)(enter|over|move)$/i;
const HAS_POP_UP = '[aria-haspopup], [aria-expanded]';

/** Returns a function that finds what must be hovered to reveal an element, as for a menu or a row's buttons. */
export function hoverFinder(watcher: Watcher): (element: Element) => Where | undefined {
  const revealers = new WeakMap<Element, Element>();
  const changedAt = new WeakMap<Node, number>();
  const hearsHover = hoverListeners();
  let visible: Set<Element> | undefined;
  let [hovered, pressed]: Array<Element | undefined> = [];
  let [enteredAt, lookedAt, isLookDue] = [0, 0, false];

  /** What a script shows a while after the pointer has entered has most likely just loaded, unless it listens for that. */
  const isRevealedBy = (trigger: Element, control: Element): boolean => {
    const change = Math.max(...[control, ...ancestorsOf(control)].map((each) => changedAt.get(each) ?? 0));
    const isPrompt = change - enteredAt <= PROMPT_MS || trigger.matches(HAS_POP_UP) || hearsHover(trigger);
    const isRecent = performance.now() - enteredAt <= 2 * LOOK_AFTER_MS.at(-1)!;
    return isPrompt && isRecent && mayReveal(trigger, control);
  };
  const look = (): void => {
    // Controls that a click or a key reveals must not be credited to the element under the pointer.
    const trigger = hovered === pressed ? undefined : hovered;
    const now = new Set(
      watcher.tree.all(CONTROLS).filter((each) => each.checkVisibility({ visibilityProperty: true })),
    );
    for (const control of now) {
      if (visible?.has(control) ?? true) continue;
      if (trigger && isRevealedBy(trigger, control)) revealers.set(control, trigger);
      else revealers.delete(control);
    }
    visible = now;
  };
  const lookAgain = (): void => LOOK_AFTER_MS.forEach((ms) => setTimeout(look, ms));
  addEventListener('load', look);
  watcher.tree.onChange((records) => {
    const now = performance.now();
    for (const { type, target, addedNodes } of records)
      for (const node of type === 'attributes' ? [target] : addedNodes) changedAt.set(node, now);
    if (isLookDue || !visible) return;
    isLookDue = true;
    setTimeout(
      () => (([isLookDue, lookedAt] = [false, performance.now()]), look()),
      lookedAt + PROMPT_MS - now,
    );
  });
  watcher.on('pointerover', (_event, target) => {
    [hovered, enteredAt] = [target.closest(CONTROLS) ?? target, performance.now()];
    look();
    lookAgain();
  });
  for (const type of ['pointerdown', 'click', 'keydown'] as const)
    watcher.on(type, () => ((pressed = hovered), lookAgain()));
  watcher.on('pointermove', () => hovered === pressed && look());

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
  return trigger.matches(HAS_POP_UP) || (Boolean(isNear) && height < innerHeight / 2);
}

/** Returns a function that tells whether the page listens for the pointer's coming over an element. */
function hoverListeners(): (element: Element) => boolean {
  const listening = new WeakSet<object>();
  patchMethod(EventTarget.prototype, 'addEventListener', (target, original, ...args) => {
    original(...args);
    if (target instanceof Element && HOVER_EVENT.test(args[0])) listening.add(target);
  });
  const listens = (element: Element): boolean => {
    // React listens for everything on its root, and keeps each element's own listeners in its props.
    const keys = Object.keys(element);
    const props = keys.find((key) => key.startsWith('__reactProps'));
    const names = [
      ...element.getAttributeNames(),
      ...Object.keys(props ? (Reflect.get(element, props) as object) : {}),
    ];
    const { onmouseenter, onmouseover, onpointerenter, onpointerover } = element as HTMLElement;
    return (
      names.some((name) => HOVER_EVENT.test(name)) ||
      Boolean(onmouseenter ?? onmouseover ?? onpointerenter ?? onpointerover) ||
      (listening.has(element) && !keys.some((key) => key.startsWith('_reactListening')))
    );
  };
  return (element) =>
    [element, ...ancestorsOf(element)].some((each) => !each.matches('html, body') && listens(each));
}
