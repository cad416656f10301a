import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { patchMethod } from '../patch.js';
import type { Effect } from '../protocol.js';

const { addEventListener, removeEventListener } = EventTarget.prototype;
const HEARD_BY: Record<string, string[]> = {
  key: ['keydown', 'keypress', 'keyup'],
  wheel: ['wheel', 'mousewheel', 'DOMMouseScroll'],
  touch: ['touchmove', 'touchend', 'pointermove', 'pointerup'],
};
const WATCHED = new Set(Object.values(HEARD_BY).flat());
const FIELDS =
  ':read-write, select, input:not([readonly], [type=button], [type=submit], [type=reset], [type=checkbox], [type=radio])';

/** Tells the recorder when input reaches a field or a listener of the page, so that a step can check its own effect. */
export function reportEffects(clock: Clock, tree: Tree): void {
  const listened = new WeakMap<object, Set<string>>();
  patchMethod(EventTarget.prototype, 'addEventListener', (target, original, ...args) => {
    original(...args);
    if (WATCHED.has(args[0]))
      listened.set(target ?? window, (listened.get(target ?? window) ?? new Set<string>()).add(args[0]));
  });
  const report = (type: string, effect: Effect): void =>
    tree.listenOnWindow(type, (event) => {
      if (!event.isTrusted) return;
      const path = pathOf(event, tree);
      const isHeard = path.some((node) =>
        HEARD_BY[effect]!.some((each) => listened.get(node)?.has(each) || Reflect.get(node, `on${each}`)),
      );
      const isField =
        effect === 'key' &&
        path[0] instanceof Element &&
        (path[0].matches(FIELDS) || Boolean(Reflect.get(path[0], 'editContext')));
      if (isHeard || isField) clock.note({ effect });
    });
  for (const type of ['keydown', 'beforeinput']) report(type, 'key');
  report('wheel', 'wheel');
  report('touchend', 'touch');
}

/** Like `composedPath`, but includes the focused element inside a closed shadow root. */
function pathOf(event: Event, tree: Tree): EventTarget[] {
  const path = event.composedPath();
  for (let inner; path[0] instanceof Element && (inner = tree.shadowRootOf(path[0])?.activeElement);)
    path.unshift(inner);
  return path;
}

/**
 * Calls `action` after all of the page's listeners, like a browser's default action. It is not called for an event that
 * the page has cancelled, nor for an untrusted one unless `alsoScripted` is set.
 */
export function onDefault<Kind extends Event>(
  tree: Tree,
  type: string,
  action: (event: Kind, target: Element) => void,
  alsoScripted = false,
): void {
  const innermost = new WeakMap<Event, EventTarget>();
  tree.listen(type, (event) => {
    if (!event.isTrusted && !alsoScripted) return;
    const [isKnown, path] = [innermost.has(event), event.composedPath()];
    // This listener runs again in each shadow root, where the path reaches further in.
    innermost.set(event, path[0]!);
    if (isKnown) return;
    const last = (heard: Event): void => {
      const isLast = event.cancelBubble || event.currentTarget === window || !event.bubbles;
      if (heard !== event || !isLast) return;
      for (const node of path) removeEventListener.call(node, type, last);
      const target = innermost.get(event);
      if (!event.defaultPrevented && target instanceof Element) action(event as Kind, target);
    };
    for (const node of path) addEventListener.call(node, type, last, { passive: false });
  });
}

/** Sends the events that follow a user's change to a field. */
export function dispatchChange(field: Element): void {
  for (const type of ['input', 'change'])
    field.dispatchEvent(new Event(type, { bubbles: true, composed: type === 'input' }));
}
