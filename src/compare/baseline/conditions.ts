import { basename } from 'node:path';
import { instantOf } from '../../options/date-value.js';
import { flagOf } from '../../options/parse.js';
import type { BrowserName } from '../../options/browsers.js';
import type { Phrase } from '../../mocks/protocol.js';
import type { Request } from '../../play/request.js';
import type { Side } from '../side.js';
import { BaselineError, type Manifest } from './format.js';
import { digestOf, rulesOf } from './versions.js';

const NOT_FLAGS: Record<string, string> = {
  setUp: '--wait-for and --click',
  scene: "the scene's steps",
  redact: 'the rules of redact',
};

/** The options that shape the frames, as text that is the same on every machine and holds no secret. */
export function conditionsOf(
  request: Request,
  version: number,
  redact: (text: string) => string,
): Manifest['options'] {
  const { settings, setup } = request;
  const { duration, start, speed, refresh, seed, width, height, outputWidth, colorScheme } = settings;
  const { captureScale: scale, fps, date, timezone, background, onFrame } = settings;
  const { alpha, device, locale, userAgent, touch, reducedMotion, fullPage } = settings;
  const on = (isOn: boolean): string | undefined => (isOn ? 'on' : undefined);
  const listed = (items: Array<string | undefined>): string => redact(items.join(', '));
  const values = {
    ...{ duration, start, speed, refresh, seed, width, height, scale, outputWidth, colorScheme, timezone },
    fps: fps.denominator === 1 ? fps.numerator : `${fps.numerator}/${fps.denominator}`,
    date: date && new Date(instantOf(date, timezone)).toISOString(),
    background:
      background && `rgba(${background.red}, ${background.green}, ${background.blue}, ${background.alpha})`,
    ...{ alpha: on(alpha), device, locale, userAgent: userAgent && digestOf(userAgent) },
    ...{ touch: on(touch), reducedMotion: on(reducedMotion), fullPage: on(fullPage) },
    until: listed([settings.until]),
    selector: listed([settings.selector]),
    hide: listed(settings.hide.toSorted()),
    // A rule may spell out a secret.
    redact: request.redact?.map(({ style }) => style).join(', '),
    block: listed(settings.block.toSorted()),
    swap: listed(settings.swap.map(({ glob, replacement }) => `${glob}=${basename(replacement)}`)),
    latency: listed(
      settings.latency.map(({ glob, ms }) => `${glob ? `${glob}=` : ''}${ms}${ms === 'real' ? '' : 'ms'}`),
    ),
    scrollbars: on(settings.scrollbars),
    streams: settings.streams,
    inject: listed(settings.inject.map((path) => basename(path))),
    onFrame:
      onFrame &&
      (/^[^()=;\n]+\.[cm]?js$/i.test(onFrame) ? basename(onFrame) : `script ${digestOf(redact(onFrame))}`),
    header: listed(settings.header.map(({ name }) => name.toLowerCase()).sort()),
    cookie: listed(settings.cookie.map(({ name }) => name).sort()),
    setUp: listed(
      setup
        .filter(({ flag }) => flag)
        .map(
          ({ name, given }) =>
            `${name === 'click' ? name : 'wait for'} ${(given.target as Phrase).selector ?? (given.target as Phrase).text}`,
        ),
    ),
    scene: rulesOf(version).sceneDigest(request),
  };
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== '');
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

/** Frames made in another way would differ for that reason alone, which says nothing about the page. */
export function refuseMismatch(
  folder: string,
  manifest: Manifest,
  browser: BrowserName | undefined,
  options: Manifest['options'],
): void {
  const stored: Manifest['options'] = { browser: manifest.browser, ...manifest.options };
  const now: Manifest['options'] = { browser: browser ?? manifest.browser, ...options };
  const lines = Object.keys({ ...stored, ...now })
    .filter((name) => stored[name] !== now[name])
    .map(
      (name) =>
        `  ${NOT_FLAGS[name] ?? flagOf(name)}: ${stored[name] ?? 'not given'} in the baseline, ${now[name] ?? 'not given'} now`,
    );
  if (lines.length === 0) return;
  throw new BaselineError(
    `The baseline in "${folder}" was made in another way, so it cannot be compared:\n${lines.join('\n')}`,
    "Use the baseline's options, or renew it with --update-baseline.",
  );
}

/** Says so if the baseline is from another release of the browser or another system, which may draw differently. */
export function environmentWarning(
  manifest: Manifest,
  { browser, browserVersion }: Side['facts'],
): string | undefined {
  const [then, now] = [manifest.browserVersion, browserVersion];
  const isOtherRelease = then !== null && now !== null && parseInt(then) !== parseInt(now);
  if (!isOtherRelease && manifest.platform === process.platform) return undefined;
  const describe = (version: string | null, platform: string): string =>
    [browser, version, 'on', platform].filter(Boolean).join(' ');
  return `The baseline was made with ${describe(then, manifest.platform)}, and this is ${describe(now, process.platform)}.`;
}
