import type { Clock } from '../clock/clock.js';

/** Follows a `Refresh` header or meta element in page time. */
export function followRefresh(clock: Clock, refresh: string): void {
  const [, seconds, target = ''] =
    /^\s*(\d+)[\d.]*\s*(?:[;,\s]\s*(?:url\s*=\s*)?(.*))?$/is.exec(refresh) ?? [];
  if (seconds === undefined) return;
  const url = target.trim().replace(/^(['"])(.*?)(\1.*)?$/s, '$2');
  const go = (): void => (url ? location.replace(url) : location.reload());
  if (!/^\s*javascript:/i.test(url))
    window.addEventListener('load', () => clock.schedule(Number(seconds) * 1000, go));
}
