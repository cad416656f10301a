import { Tree } from '../../mocks/document/tree.js';
import type { Target } from '../../mocks/protocol.js';
import { elementAt } from '../../mocks/steps/cursor.js';
import { focusedElement } from '../../mocks/steps/focus.js';
import { elementFor } from '../../mocks/steps/matches.js';
import type { Deed, Panel, Where } from './actions.js';
import { nameFor } from './naming.js';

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
  /** The password field of the last reported action, if that was typing a password. */
  secretField: Element | undefined;
  /** The time stamp of the last key or paste. */
  keyAt = -Infinity;
  /** Reports the scroll in progress. It is called when the scroll ends, or before the next action. */
  pending: (() => void) | undefined;

  constructor(readonly panel: Panel) {
    Object.defineProperty(window, WATCHER, { value: this });
  }

  /** Listens for trusted input ahead of the page. The listener also gets the innermost target. */
  on<Name extends keyof WindowEventMap>(
    type: Name,
    listener: (event: WindowEventMap[Name], target: Element) => void,
  ): void {
    this.tree.listenOnWindow(type, (event) => {
      if (event.isTrusted) listener(event as WindowEventMap[Name], this.targetOf(event));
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

  report(deed: Deed): void {
    this.flush();
    this.clicked = this.secretField = undefined;
    this.panel.report(deed);
  }

  nameOf(element: Element): Where | undefined {
    return nameFor(element, this.tree, (target) => outerWatcher()?.shows(target) ?? false);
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
