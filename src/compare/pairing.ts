import type { BrowserName } from '../options/browsers.js';
import type { CompareSettings } from '../options/compare.js';
import type { Settings } from '../options/schema.js';
import { timezone } from '../options/time-values.js';
import type { Request } from '../play/request.js';
import { UsageError } from '../system/errors.js';
import type { Manifest } from './baseline/format.js';

const USUAL_PAIR: BrowserName[] = ['chrome', 'firefox'];

/** The requests to load in browsers: two, or one beside a baseline. They share the date, seed and viewport that they do not set. */
export function pairUp(
  first: Request,
  second: Request | undefined,
  comparison: CompareSettings,
  manifest: Manifest | undefined,
): Request[] {
  refuseContradictions(first, second, comparison);
  const { baseline, browsers = second || baseline ? [] : USUAL_PAIR } = comparison;
  const given = <Name extends keyof Settings>(name: Name): Settings[Name] =>
    first.settings[name] ?? (second?.settings[name] as Settings[Name]);
  const milliseconds = manifest ? Date.parse(manifest.options.date!) : Date.now();
  const shared = {
    date: given('date') ?? { milliseconds, isLocal: false },
    // A baseline keeps its zone, because it may be compared on a machine in another.
    timezone: given('timezone') ?? manifest?.options.timezone ?? (baseline ? localZone() : undefined),
    // Always set, because only with a seed is `crypto`'s randomness the same on both sides.
    seed: given('seed') ?? 0,
  };
  const storedBrowser = (given('browserPath') ?? given('driverPath')) ? undefined : manifest?.browser;
  return (baseline ? [first] : second ? [first, second] : browsers.map(() => first)).map((request, index) => {
    const { width = given('width'), height = given('height'), browser = given('browser') } = request.settings;
    // A scene's own date, zone or seed wins, because the difference may be what the user wants to see.
    const { date = shared.date, timezone = shared.timezone, seed = shared.seed } = request.settings;
    const chosen = browsers[index] ?? browsers[0] ?? browser ?? storedBrowser;
    return {
      ...request,
      settings: { ...request.settings, date, timezone, seed, width, height, browser: chosen },
    };
  });
}

export function refuseLoneUpdate({ baseline, updateBaseline }: CompareSettings): void {
  if (updateBaseline && !baseline) throw new UsageError('--update-baseline needs --baseline <folder>.');
}

/** For a request that is to run in several browsers. */
export function refuseOnePath({ settings }: Request): void {
  if (settings.browserPath ?? settings.driverPath)
    throw new UsageError(
      '--browser-path and --driver-path cannot stand for two browsers. Put both browsers on the PATH.',
    );
}

function refuseContradictions(
  first: Request,
  second: Request | undefined,
  comparison: CompareSettings,
): void {
  const { baseline, browsers } = comparison;
  refuseLoneUpdate(comparison);
  if (baseline && second)
    throw new UsageError(
      '--baseline is compared with one input, but two were given. Leave one out, or pass --each.',
    );
  if (baseline) return;
  if (second) {
    if (new Set(browsers).size < 2) return;
    throw new UsageError(
      'Two inputs are compared in one browser. Use --browser instead of --browsers, or pass --each.',
    );
  }
  if (browsers ? browsers.length < 2 : first.settings.browser) {
    throw new UsageError(
      'One input in one browser has nothing to be compared with. Give --browsers chrome,firefox, a second input or --baseline.',
    );
  }
  if (!browsers || browsers[0] !== browsers[1]) refuseOnePath(first);
}

/** This machine's time zone, or UTC if that has no name. */
function localZone(): string {
  try {
    return timezone.parse(new Intl.DateTimeFormat().resolvedOptions().timeZone);
  } catch {
    return 'UTC';
  }
}
