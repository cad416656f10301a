import { patchMethod } from '../../mocks/patch.js';
import type { Watcher } from './watcher.js';

/** Reports the Back and Forward buttons, which a recording does not have. What the page does itself needs no step. */
export function watchHistory(watcher: Watcher): void {
  const { panel } = watcher;
  const onMove = (): void => {
    if (!panel.expectsHistoryMove) watcher.report({ kind: 'missed', what: 'history' });
    panel.expectsHistoryMove = false;
  };
  for (const name of ['back', 'forward', 'go'] as const)
    patchMethod(History.prototype, name, (_history, original: (...args: never[]) => void, ...args) => {
      panel.expectsHistoryMove = true;
      original(...(args as never[]));
    });

  // A change of the hash gives a `popstate` too. Without the Navigation API, it shows only in the history's length.
  const navigation = Reflect.get(window, 'navigation') as EventTarget | undefined;
  let { length } = history;
  navigation?.addEventListener('currententrychange', (event) => {
    if (Reflect.get(event, 'navigationType') === 'traverse') onMove();
  });
  if (!navigation) {
    patchMethod(
      History.prototype,
      'pushState',
      (_history, original, ...args) => (original(...args), void ({ length } = history)),
    );
    watcher.on('popstate', () => (length === history.length ? onMove() : ({ length } = history)));
  }
  const [load] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  if (load?.type === 'back_forward') onMove();
}
