/** The preview's keys, which work wherever the focus is. The page keeps its focus, because that shows in its frames. */
export class Keys {
  /** `actionOf` gives what a key does, or undefined if it is not the preview's. */
  constructor(private readonly actionOf: (event: KeyboardEvent) => (() => void) | undefined) {}

  /** Listens in a window and in all its frames of this origin. Call it again when there may be new ones. */
  listenIn(target: Window = window): void {
    try {
      // The page's own `addEventListener` is mocked.
      for (const type of ['keydown', 'keyup']) window.addEventListener.call(target, type, this.onKey, true);
      window.addEventListener.call(target, 'blur', this.onBlur);
    } catch {
      // The frame is from another site.
    }
    for (let index = 0; index < target.length; index++) this.listenIn(target[index]);
  }

  private readonly onBlur = (): void => this.listenIn();

  private readonly onKey = (event: Event): void => {
    const action = event.isTrusted ? this.actionOf(event as KeyboardEvent) : undefined;
    if (!action) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (event.type === 'keydown') action();
  };
}
