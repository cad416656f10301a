import type { Clock } from '../clock/clock.js';
import { TimerTable } from '../clock/timer-table.js';
import { patchMethod } from '../patch.js';

const evaluateGlobally = self.eval as (code: unknown) => unknown;

export function mockTimers(clock: Clock): void {
  const timers = new TimerTable(clock);
  for (const name of ['setTimeout', 'setInterval'] as const) {
    patchMethod(self, name, (_self, _original, handler, timeout?: number, ...args: unknown[]) =>
      timers.start(callbackOf(handler, args), timeout, name === 'setInterval'),
    );
  }
  for (const name of ['clearTimeout', 'clearInterval'] as const) {
    patchMethod(self, name, (_self, _original, id) => timers.clear(id));
  }
}

function callbackOf(handler: TimerHandler, args: unknown[]): () => void {
  if (typeof handler === 'function') return () => void Reflect.apply(handler, self, args);
  // A `TrustedScript` must stay an object. Anything else is converted to a string now, as a browser does.
  const code =
    Object.prototype.toString.call(handler) === '[object TrustedScript]' ? handler : String(handler);
  return () => void evaluateGlobally(code);
}
