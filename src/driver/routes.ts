import type { BrowserName } from '../options/browsers.js';
import { didYouMean } from '../options/suggest.js';
import { UsageError } from '../system/errors.js';

/** The ways to get a picture out of each browser, fastest first. */
const ROUTES = {
  chrome: ['virtual display', 'beginFrame', 'CDP screenshot', 'WebDriver screenshot'],
  firefox: ['compositor readback', 'raw snapshot', 'BiDi screenshot'],
  webkit: ['WebDriver screenshot'],
} as const satisfies Record<BrowserName, readonly string[]>;

export type RouteName = (typeof ROUTES)[BrowserName][number];

/** For tests, and for finding out whether a fault lies in a fast route. */
export function forcedRoute(): RouteName | undefined {
  const given = process.env.PAGEREEL_CAPTURE_ROUTE;
  const names: RouteName[] = [...new Set(Object.values(ROUTES).flat())];
  const route = names.find((name) => name === given);
  if (route || !given) return route;
  throw new UsageError(
    `PAGEREEL_CAPTURE_ROUTE must be one of "${names.join('", "')}", got "${given}".${didYouMean(given, names)}`,
  );
}
