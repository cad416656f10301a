import type { Where } from './actions.js';
import { hoverFinder } from './hover.js';
import { CONTROLS } from './naming.js';
import { textIn } from './typing.js';
import { inPath, modifiersOf, watcherIn, type Watcher } from './watcher.js';

/** A press that moves further than this is a drag. */
const DRAG_PIXELS = 8;
/** A click on an element that covers more of the viewport than this is recorded by its coordinates. */
const LARGE_SHARE = 0.15;
const PLACE_MATTERS = 'canvas, input[type=range], [role=slider]';

interface Press {
  element: Element;
  on: Where;
  hover: Where | undefined;
  start: PointerEvent;
  /** From the pressed point to the element's centre, where a step would press. */
  offset: { x: number; y: number };
}

/** Reports clicks and drags. An element is named when it is pressed, before the page can change it. */
export function watchPointer(watcher: Watcher): void {
  const hoverBefore = hoverFinder(watcher);
  let press: Press | undefined;
  const take = (): Press | undefined => {
    const taken = press;
    press = undefined;
    if (taken?.hover) watcher.report({ kind: 'hover', on: taken.hover });
    return taken;
  };

  watcher.on('pointerdown', (event, target) => {
    watcher.flush();
    press = undefined;
    // A `<select>` is reported by its `change` event instead.
    if (target.closest('select') || isOnScrollBar(event, target)) return;
    const element = target.closest(CONTROLS) ?? inPath(event, CONTROLS) ?? target;
    const { x, y, width, height } = element.getBoundingClientRect();
    const isSurface =
      element.matches(PLACE_MATTERS) ||
      (!element.matches(CONTROLS) && isLarge(element.closest('svg') ?? element));
    const name = isSurface ? undefined : watcher.nameOf(element);
    const offset = name
      ? { x: x + width / 2 - event.clientX, y: y + height / 2 - event.clientY }
      : { x: 0, y: 0 };
    press = {
      element,
      on: name ?? watcher.pointAt(event.clientX, event.clientY),
      hover: hoverBefore(element),
      start: event,
      offset,
    };
    // The browser's context menu swallows the `pointerup`.
    if (event.button === 2)
      watcher.report({ kind: 'click', on: take()!.on, button: 2, modifiers: modifiersOf(event) });
  });

  watcher.on('pointerup', (event) => {
    const taken = take();
    if (!taken) return;
    const { element, on, start, offset } = taken;
    const modifiers = modifiersOf(start);
    if (Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) <= DRAG_PIXELS) {
      // In a field with text, the point decides where the caret goes.
      const point =
        element.matches(':read-write') &&
        textIn(element) !== '' &&
        watcher.pointAt(start.clientX, start.clientY);
      watcher.report({
        kind: 'click',
        on: point || on,
        field: point ? on : undefined,
        button: start.button,
        modifiers,
      });
      if (start.button === 0 && modifiers.length === 0 && !('x' in on)) watcher.clicked = element;
      return;
    }
    const end = { x: event.clientX + offset.x, y: event.clientY + offset.y };
    const inView = (x: number, y: number): Where =>
      watcher.pointAt(Math.min(Math.max(x, 0), innerWidth - 1), Math.min(Math.max(y, 0), innerHeight - 1));
    // A drag that selects text, or starts far from the element's centre, needs its exact starting point.
    const isExact =
      element.matches(':read-write') || String(getSelection()) !== '' || Math.hypot(offset.x, offset.y) > 60;
    watcher.report(
      isExact
        ? {
            kind: 'drag',
            from: inView(start.clientX, start.clientY),
            to: inView(event.clientX, event.clientY),
          }
        : { kind: 'drag', from: on, to: inView(end.x, end.y) },
    );
  });

  watcher.on(
    'dblclick',
    (_event, target) => target.closest('select') ?? watcher.report({ kind: 'doubleClick' }),
  );
  watcher.on('drop', (event, target) => {
    const name = isLarge(target) ? undefined : watcher.nameOf(target);
    const to = name ?? watcher.pointAt(event.clientX, event.clientY);
    const files = [...(event.dataTransfer?.files ?? [])].map((file) => file.name);
    if (press) watcher.report({ kind: 'drag', from: take()!.on, to });
    else if (files.length > 0 && !target.matches('input[type=file]'))
      watcher.report({ kind: 'upload', to: watcher.placeOf(target), files, isDropped: true });
  });
  watcher.tree.listenOnWindow('blur', ({ target }) => {
    if (target !== window) return;
    setTimeout(() => {
      const frame = document.activeElement;
      if (frame instanceof HTMLIFrameElement && !watcherIn(frame.contentWindow))
        watcher.report({ kind: 'missed', what: 'frame' });
    });
  });
}

export function isOnScrollBar({ clientX }: PointerEvent, target: Element): boolean {
  const start =
    target === document.documentElement ? 0 : target.getBoundingClientRect().x + target.clientLeft;
  return (
    target.scrollHeight > target.clientHeight &&
    target.clientWidth > 0 &&
    clientX - start >= target.clientWidth
  );
}

function isLarge(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  return width * height > LARGE_SHARE * innerWidth * innerHeight;
}
