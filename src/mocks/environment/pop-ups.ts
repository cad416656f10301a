import type { Clock } from '../clock/clock.js';
import { patchMethod } from '../patch.js';
import { onDefault } from '../steps/events.js';
import type { Tree } from '../document/tree.js';

/** Browsers let a page open a pop-up for this long after a click or a key. */
const ACTIVATION_MS = 5000;
const BLOCKED = 'The page tried to open a pop-up window, which was blocked.';
const NOT_IN_WEBKIT =
  'The page tried to open a pop-up window or a new tab, which cannot be followed in WebKit.';

/** Lets each input open one new tab, and tells the recorder to wait for it. Any other pop-up is blocked. */
export function watchPopUps(clock: Clock, tree: Tree, isPreviewed: boolean): void {
  const { cannotFollowPopUps } = clock.quirks;
  const warn = (): void => clock.warn('pop-up-blocked', cannotFollowPopUps ? NOT_IN_WEBKIT : BLOCKED);
  let activatedAt = -Infinity;
  for (const type of ['mousedown', 'keydown', 'touchend'])
    tree.listenOnWindow(type, ({ isTrusted }) => isTrusted && !isPreviewed && (activatedAt = clock.now));
  const opened = new Map<string, Window | null>();
  const isNew = (target: string | null | undefined): boolean =>
    !/^_(self|parent|top)$/i.test(target ?? '') &&
    document.getElementsByName(target ?? '').length === 0 &&
    opened.get(target ?? '')?.closed !== false;

  patchMethod(window, 'open', (_window, original, url, target, features) => {
    if (!isNew(target)) return original(url, target, features);
    if (cannotFollowPopUps || clock.now - activatedAt > ACTIVATION_MS) return (warn(), null);
    activatedAt = -Infinity;
    // Drop the requested size, so that the pop-up gets the recording's viewport.
    const kept = String(features ?? '').match(/no(opener|referrer)/gi) ?? [];
    const inner = original(url, target, kept.join());
    if (target && target !== '_blank') opened.set(target, inner);
    if (inner || kept.length > 0)
      clock.note({ opensTab: { hasUrl: !/^(about:blank)?$/.test(String(url ?? '')) } });
    else warn();
    return inner;
  });

  const targetOf = (own: string | null): string | null =>
    own || (document.querySelector('base[target]')?.getAttribute('target') ?? null);
  const noteIfNew = (event: Event, target: string | null): void => {
    if (!target || !isNew(target)) return;
    if (!cannotFollowPopUps) return clock.note({ opensTab: { hasUrl: true } });
    event.preventDefault();
    warn();
  };
  const onClick = (event: MouseEvent, element: Element): void => {
    const link = element.closest('a[href], area[href]');
    if (!link || link.hasAttribute('download') || event.button === 2) return;
    if (!/^(https?|blob):/.test(URL.parse(link.getAttribute('href')!, document.baseURI)?.href ?? '')) return;
    const asksForTab = event.ctrlKey || event.metaKey || event.shiftKey || event.button === 1;
    noteIfNew(event, asksForTab ? '_blank' : targetOf(link.getAttribute('target')));
  };
  for (const type of ['click', 'auxclick']) onDefault(tree, type, onClick, true);
  onDefault<SubmitEvent>(tree, 'submit', (event, form) =>
    noteIfNew(event, targetOf(event.submitter?.getAttribute('formtarget') ?? form.getAttribute('target'))),
  );
}
