import { ancestorsOf } from '../../mocks/document/ancestors.js';
import { isInView } from '../../mocks/inspection/locate.js';
import { tidy } from '../../mocks/steps/words.js';
import type { Where } from './actions.js';
import { hoverFinder } from './hover.js';
import { CONTROLS, LONGEST_TEXT } from './naming.js';
import { isOnScrollBar, reportPosition } from './scrolling.js';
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
  /** A step scrolls to a target that is partly out of view, which the user did not. So these are elsewhere in the scene. */
  const displaced = new Set<Element>();
  const take = (): Press | undefined => {
    const taken = press;
    press = undefined;
    if (taken?.hover) watcher.report({ kind: 'hover', on: taken.hover });
    return taken;
  };

  watcher.on('pointerdown', (event, target) => {
    watcher.beginAction();
    press = watcher.offered = undefined;
    // A `<select>` is reported by its `change` event instead.
    if (target.closest('select') || isOnScrollBar(event, target)) return;
    const element = target.closest(CONTROLS) ?? inPath(event, CONTROLS) ?? target;
    const { x, y, width, height } = element.getBoundingClientRect();
    const isSurface =
      [element, target].some((each) => each.matches(PLACE_MATTERS)) ||
      (!element.matches(CONTROLS) && isLarge(element.closest('svg') ?? element));
    const name = isSurface ? undefined : watcher.nameOf(element);
    if (!name || element.matches(':read-write, [draggable=true]')) {
      for (const scroller of displaced) if (scroller.isConnected) reportPosition(scroller, watcher);
      displaced.clear();
    }
    if (name && !isInView(element))
      for (const scroller of ancestorsOf(element).filter(scrolls)) displaced.add(scroller);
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
        field: element.matches(':read-write') && !('x' in on) ? on : undefined,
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

  const reportClicks = (kind: 'doubleClick' | 'tripleClick', event: MouseEvent, target: Element): void => {
    if (target.closest('select')) return;
    // A step clicks the middle of its target, which may be another word or line. On a short label, that is all the same.
    const [selected, text] = [String(getSelection()), target.textContent].map(tidy);
    const isProse = target.matches(':read-write') || text!.length > LONGEST_TEXT;
    const selectsPart = isProse && selected !== '' && selected !== text;
    const { selectionStart, selectionEnd, value } = target as Partial<HTMLTextAreaElement>;
    const isWhole = selectionStart === 0 && selectionEnd === value?.length;
    watcher.report({
      kind,
      point: selectsPart ? watcher.pointAt(event.clientX, event.clientY) : undefined,
      selectsAll:
        kind === 'tripleClick' && target.matches(':read-write') && (target.matches('input') || isWhole),
    });
  };
  watcher.on('dblclick', (event, target) => reportClicks('doubleClick', event, target));
  watcher.on('click', (event, target) => event.detail === 3 && reportClicks('tripleClick', event, target));

  // A sortable list moves the dragged item under the pointer, so what is there at the drop does not name the goal.
  let drag: { item: Element; neighbours: unknown[]; point?: Where } | undefined;
  const neighboursOf = (item: Element): unknown[] => [item.parentElement, item.previousElementSibling];
  const hasMoved = (): boolean =>
    Boolean(drag && neighboursOf(drag.item).some((each, index) => each !== drag!.neighbours[index]));
  watcher.on('dragstart', (_event, item) => (drag = { item, neighbours: neighboursOf(item) }));
  watcher.on('dragover', ({ clientX, clientY }) => drag && (drag.point = watcher.pointAt(clientX, clientY)));
  watcher.on('dragend', () => {
    if (press && hasMoved() && drag!.point)
      watcher.report({ kind: 'drag', from: take()!.on, to: drag!.point });
    drag = undefined;
  });
  watcher.on('drop', (event, target) => {
    const isNamed = !isLarge(target) && !hasMoved() && !drag?.item.contains(target);
    const to = (isNamed && watcher.nameOf(target)) || watcher.pointAt(event.clientX, event.clientY);
    const files = watcher.keepFiles(event.dataTransfer?.files ?? []);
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

function scrolls(element: Element): boolean {
  const { scrollHeight, clientHeight, scrollWidth, clientWidth } = element;
  const mayScroll =
    element === document.scrollingElement || /auto|scroll/.test(getComputedStyle(element).overflow);
  return mayScroll && (scrollHeight > clientHeight || scrollWidth > clientWidth);
}

function isLarge(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  return width * height > LARGE_SHARE * innerWidth * innerHeight;
}
