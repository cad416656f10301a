import { Tree } from '../../mocks/document/tree.js';
import { clickPoint, isInView, isVisible } from '../../mocks/inspection/locate.js';
import type { Point, ScrollPosition, Target } from '../../mocks/protocol.js';
import { elementAt, pointInside } from '../../mocks/steps/cursor.js';
import { focusedElement } from '../../mocks/steps/focus.js';
import { elementFor } from '../../mocks/steps/matches.js';
import { scrollerFor } from '../../mocks/steps/scroll-plan.js';
import type { Deed, Name, Panel, Where } from './actions.js';
import { nameFor } from './naming.js';

const STAYS_AFTER_MS = 3000;
const WATCHER = Symbol.for('pagereel.watcher');

export function watcherIn(frame: Window | null): Watcher | undefined {
  try {
    return frame ? (Reflect.get(frame, WATCHER) as Watcher | undefined) : undefined;
  } catch {
    // The window is cross-origin.
    return undefined;
  }
}

/** The watcher of the parent document. */
export function outerWatcher(): Watcher | undefined {
  return parent === window ? undefined : watcherIn(parent);
}

/** What the listeners for the pointer, the keys and scrolling share. */
export class Watcher {
  readonly tree = new Tree();
  /** The element of the last reported action, if that was a plain click. */
  clicked: Element | undefined;
  /** The field of the last reported action, if that was typing. */
  typedIn: Element | undefined;
  /** A field that the panel has given the focus. The scene has yet to click it. */
  offered: Element | undefined;
  /** The document has begun to unload. */
  isLeaving = false;
  /** The time stamp of the last key or paste. */
  keyAt = -Infinity;
  /** Reports the scroll in progress. It is called when the scroll ends, or before the next action. */
  pending: (() => void) | undefined;

  constructor(readonly panel: Panel) {
    Object.defineProperty(window, WATCHER, { value: this });
    this.tree.listenOnWindow('beforeunload', () => {
      this.isLeaving = true;
      // A download or a cancelled navigation leaves the document where it is.
      setTimeout(() => (this.isLeaving = false), STAYS_AFTER_MS);
    });
    // The panel moves the focus while it works, so a key would go to any field.
    for (const type of ['keydown', 'keyup'])
      this.tree.listenOnWindow(type, (event) => {
        if (!event.isTrusted || !panel.isBusy) return;
        event.preventDefault();
        event.stopImmediatePropagation();
      });
  }

  /** Listens for trusted input ahead of the page. The listener also gets the innermost target. */
  on<Name extends keyof WindowEventMap>(
    type: Name,
    listener: (event: WindowEventMap[Name], target: Element) => void,
  ): void {
    this.tree.listenOnWindow(type, (event) => {
      if (event.isTrusted && !this.panel.isBusy)
        listener(event as WindowEventMap[Name], this.targetOf(event));
    });
  }

  /** The innermost target. An event's path stops at a closed shadow root, so that is searched by point or focus. */
  targetOf(event: Event): Element {
    const target = event.composedPath().find((node) => node instanceof Element) ?? document.documentElement;
    if (!this.tree.shadowRootOf(target)) return target;
    const inner =
      event instanceof MouseEvent
        ? elementAt(this.tree, { x: event.clientX, y: event.clientY })
        : focusedElement(this.tree);
    return inner ?? target;
  }

  flush(): void {
    const { pending } = this;
    this.pending = undefined;
    pending?.();
  }

  /** Call this before the page reacts to an input. */
  beginAction(): void {
    this.flush();
    this.panel.beginAction();
  }

  report(deed: Deed): void {
    this.flush();
    this.clicked = this.typedIn = this.offered = undefined;
    this.panel.report(deed);
  }

  /** Reports a click that the user did not need, and the scene does. */
  reportClickOn(field: Element): void {
    const on = this.placeOf(field);
    this.report({ kind: 'click', on, field: 'x' in on ? undefined : on, button: 0, modifiers: [] });
    this.clicked = 'x' in on ? undefined : field;
  }

  /** Keeps files for the panel, and returns their names. */
  keepFiles(files: Iterable<File>): string[] {
    return [...files].map((file) => (this.panel.files.set(file.name, file), file.name));
  }

  /** With `isPane`, the name of something inside the element will not do. */
  nameOf(element: Element, isPane = false): Name | undefined {
    return nameFor(element, this.tree, (target) => outerWatcher()?.shows(target) ?? false, isPane);
  }

  /** Finds a target here or in a frame, as a step would. */
  find(target: Target): Element | undefined {
    const own = elementFor(this.tree, target);
    if (own && isVisible(own)) return own;
    const frames = this.tree.all<HTMLIFrameElement>('iframe, frame').filter(isVisible);
    return frames.map((frame) => watcherIn(frame.contentWindow)?.find(target)).find(Boolean) ?? own;
  }

  /** The focused element, here or in a frame. */
  focused(): Element {
    const element = focusedElement(this.tree) ?? document.documentElement;
    return watcherInside(element)?.focused() ?? element;
  }

  /** The element at a point, here or in a frame, with the point in its own document. */
  spotAt(point: Point): Point & { element: Element } {
    const element = elementAt(this.tree, point) ?? document.documentElement;
    return (
      watcherInside(element)?.spotAt(pointInside(element as HTMLElement, point)) ?? { ...point, element }
    );
  }

  /** Brings an element of this document into view, and gives the spot that a step would click. */
  spotOn(element: Element): Point & { element: Element } {
    if (!isInView(element))
      element.scrollIntoView({ block: 'center', inline: 'nearest', behavior: 'instant' });
    const { point, obstacle } = clickPoint(element);
    return obstacle ? { ...point, element } : this.spotAt(point);
  }

  scrollTo(position: ScrollPosition, pane?: Element): void {
    const inner = pane && watcherInside(pane);
    if (inner) return inner.scrollTo(position);
    const { top, left } = position;
    const scroller = scrollerFor(position, pane);
    scroller?.scrollTo({ top: top === 'bottom' ? scroller.scrollHeight : top, left, behavior: 'instant' });
  }

  /** Converts a point of this document to the recorded viewport. */
  pointAt(x: number, y: number): { x: number; y: number } {
    const outer = outerWatcher();
    if (!outer || !frameElement) return { x: Math.round(x), y: Math.round(y) };
    const box = frameElement.getBoundingClientRect();
    return outer.pointAt(box.x + frameElement.clientLeft + x, box.y + frameElement.clientTop + y);
  }

  /** The element's name, or its centre if it has none. */
  placeOf(element: Element): Where {
    const { x, y, width, height } = element.getBoundingClientRect();
    return this.nameOf(element) ?? this.pointAt(x + width / 2, y + height / 2);
  }

  private shows(target: Target): boolean {
    const isHere = elementFor(this.tree, target)?.checkVisibility() ?? false;
    return isHere || (outerWatcher()?.shows(target) ?? false);
  }
}

function watcherInside(element: Element): Watcher | undefined {
  return watcherIn((element as Partial<HTMLIFrameElement>).contentWindow ?? null);
}

/** The innermost match in the event's path, also inside open shadow roots. */
export function inPath(event: Event, selector: string): Element | undefined {
  return event
    .composedPath()
    .find((node): node is Element => node instanceof Element && node.matches(selector));
}

export function modifiersOf({ ctrlKey, altKey, shiftKey, metaKey }: MouseEvent | KeyboardEvent): string[] {
  return Object.entries({ Control: ctrlKey, Alt: altKey, Shift: shiftKey, Meta: metaKey }).flatMap(
    ([name, isHeld]) => (isHeld ? [name] : []),
  );
}
