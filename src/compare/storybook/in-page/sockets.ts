const DEV_PATHS = /\/(storybook-server-channel|__webpack_hmr)\b/;

/**
 * A running Storybook listens to its server for edits. That would make every story wait in real time, and an edit
 * would reload the page half way. So those connections seem to open, and then stay silent.
 */
export function silenceDevSockets(): void {
  for (const name of ['WebSocket', 'EventSource'] as const) {
    const patched = new Proxy(window[name], {
      construct: (target, [url, ...rest]: unknown[], newTarget) =>
        DEV_PATHS.test(String(url)) || /^vite-(hmr|ping)$/.test(String(rest[0]))
          ? new SilentSocket()
          : (Reflect.construct(target, [url, ...rest], newTarget) as object),
    });
    Object.assign(window, { [name]: patched });
  }
}

class SilentSocket extends EventTarget {
  readonly OPEN = 1;
  readonly readyState = 1;
  onopen?: (event: Event) => void;

  constructor() {
    super();
    queueMicrotask(() => {
      const event = new Event('open');
      this.onopen?.(event);
      this.dispatchEvent(event);
    });
  }

  send(): void {}

  close(): void {}
}
