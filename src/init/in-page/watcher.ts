import { Tree } from '../../mocks/document/tree.js';
import type { TargetQuery } from '../../mocks/protocol.js';
import { elementAt } from '../../mocks/steps/cursor.js';
import { focusedElement } from '../../mocks/steps/focus.js';
import { elementFor } from '../../mocks/steps/targets.js';
import type { Deed, Panel, Where } from './actions.js';
import { nameFor } from './naming.js';

const WATCHER = Symbol.for('pagereel.watcher');

export function watcherIn(frame: Window | null): Watcher | undefined {
  try {
    return frame ? (Reflect.get(frame, WATCHER) as Watcher | undefined) : undefined;
  } catch {
    // It has another origin.
    return undefined;
  }
}

/** That of the document around this one. */
export function outerWatcher(): Watcher | undefined {
  return parent === window ? undefined : watcherIn(parent);
}

/** What the listeners for the pointer, the keys and scrolling share. */
export class Watcher {
  readonly tree = new Tree();
  /** The element of the last deed, if that was a plain click. */
  clicked: Element | undefined;
  /** The password field of the last deed, if that was typing in one. */
  secretField: Element | undefined;
  /** The time stamp of the last key or paste. */
  keyAt = -Infinity;
  /** A scroll that is reported when it has ended, or before the next deed. */
  pending: (() => void) | undefined;

  constructor(readonly panel: Panel) {
    Object.defineProperty(window, WATCHER, { value: this });
  }

  /** Hears real input before the page does, with the innermost element that it is for. */
  on<Name extends keyof WindowEventMap>(
    type: Name,
    listener: (event: WindowEventMap[Name], target: Element) => void,
  ): void {
    this.tree.listenOnWindow(type, (event) => {
      if (event.isTrusted) listener(event as WindowEventMap[Name], this.targetOf(event));
    });
  }

  /** From outside, an event's path stops at a closed shadow root. */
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

  /** A point of this document, in the recorded viewport. */
  pointAt(x: number, y: number): { x: number; y: number } {
    const outer = outerWatcher();
    if (!outer || !frameElement) return { x: Math.round(x), y: Math.round(y) };
    const box = frameElement.getBoundingClientRect();
    return outer.pointAt(box.x + frameElement.clientLeft + x, box.y + frameElement.clientTop + y);
  }

  /** Its name, or else its middle. */
  placeOf(element: Element): Where {
    const { x, y, width, height } = element.getBoundingClientRect();
    return this.nameOf(element) ?? this.pointAt(x + width / 2, y + height / 2);
  }

  private shows(target: TargetQuery): boolean {
    const isHere = elementFor(this.tree, target)?.checkVisibility() ?? false;
    return isHere || (outerWatcher()?.shows(target) ?? false);
  }
}

/** The innermost element on the event's way that matches, also across open shadow roots. */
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
