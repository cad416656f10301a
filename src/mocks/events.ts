const { addEventListener } = EventTarget.prototype;

export const END_EVENTS = ['load', 'error'];

export function nextEvent(target: EventTarget, types: readonly string[]): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      for (const type of types) target.removeEventListener(type, done);
      resolve();
    };
    for (const type of types) target.addEventListener(type, done);
  });
}

/** Keeps the browser's own events of a type from the page. Call this before the page can add a listener. */
export function hideNativeEvents(target: EventTarget, type: string): void {
  addEventListener.call(target, type, (event) => event.isTrusted && event.stopImmediatePropagation(), true);
}
