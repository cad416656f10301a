import type { HarEntry } from '../../proxy/index.js';
import { NoStep, textIn, type Journey } from '../journey.js';
import { screenKeys, type Screen } from '../screen.js';
import type { Call } from './calls.js';

/** Newer versions of Playwright keep only a few of these in a trace. */
interface ContextOptions extends Omit<Screen, 'width' | 'height'> {
  viewport?: Screen | null;
  userAgent?: string;
  locale?: string;
  timezoneId?: string;
  colorScheme?: string;
  reducedMotion?: string;
  httpCredentials?: { username: string; password: string };
  storageState?: { cookies?: Cookie[]; origins?: unknown[] };
}

interface Cookie {
  name: string;
  value: string;
  url?: string;
  domain?: string;
  path?: string;
  secure?: boolean;
}

/** The headers that a browser sends by itself. */
const USUAL_HEADERS =
  /^(:.*|accept.*|cache-control|connection|content-.*|cookie|dnt|host|if-.*|origin|pragma|priority|proxy-.*|referer|sec-.*|te|upgrade-insecure-requests|user-agent)$/i;

/** Gathers who visits the page, from the context's options and from the calls ahead of the first page. */
export class Visitor {
  private readonly options: ContextOptions;
  private readonly cookies: Cookie[] = [];
  private readonly scripts: string[] = [];

  constructor(
    private readonly journey: Journey,
    options: object,
  ) {
    this.options = { ...options };
  }

  /** Returns false for a call of another kind. */
  convert({ method, params }: Call): boolean {
    const change = this.changeFor(method, params);
    if (!change) return false;
    const hasBegun =
      method === 'setViewportSize'
        ? this.journey.steps.some((step) => !('wait' in step))
        : this.journey.hasInput;
    if (hasBegun) throw new NoStep('a scene sets that once, before its first page');
    change();
    return true;
  }

  /** `first` is the request for the first page, which shows what the options leave out. */
  finish(first: HarEntry['request'] | undefined): void {
    const { journey, options } = this;
    const headers = first?.headers ?? [];
    const sent = (name: string): string | undefined =>
      headers.find((each) => each.name.toLowerCase() === name)?.value;
    const locale = options.locale ?? /^[a-z]{2,3}(-\w+)*/i.exec(sent('accept-language') ?? '')?.[0];
    const extra = headers.filter(({ name }) => !USUAL_HEADERS.test(name));
    if (options.httpCredentials && sent('authorization') === undefined) {
      const { username, password } = options.httpCredentials;
      extra.push({
        name: 'Authorization',
        value: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`,
      });
    }
    for (const { name, value } of extra)
      if (/auth|token|key|secret|session|bypass/i.test(name))
        journey.keepSecret(textIn(value), name.toUpperCase().replace(/\W|^(?=\d)/g, '_'));
    Object.assign(journey.head, options.viewport && screenKeys({ ...options, ...options.viewport }), {
      // A desktop's user agent would make every browser call itself the test's.
      userAgent: options.isMobile ? options.userAgent : undefined,
      locale: locale === 'en-US' ? undefined : locale,
      timezone: options.timezoneId,
      colorScheme: options.colorScheme === 'dark' ? 'dark' : undefined,
      reducedMotion: options.reducedMotion === 'reduce' || undefined,
      header: extra.length > 0 ? extra.map(({ name, value }) => `${name}: ${value}`) : undefined,
    });
    if (this.scripts.length > 0)
      journey.files.set('inject', { suffix: 'init.js', content: `${this.scripts.join(';\n')}\n` });
    this.keepLogin(first?.url, sent('cookie'));
  }

  private changeFor(method: string, params: Call['params']): (() => unknown) | undefined {
    const { journey, options } = this;
    switch (method) {
      case 'setViewportSize':
        return () => (options.viewport = params.viewportSize as Screen);
      case 'emulateMedia':
        return () => {
          const {
            colorScheme = options.colorScheme,
            reducedMotion = options.reducedMotion,
            ...others
          } = params;
          Object.assign(options, { colorScheme, reducedMotion });
          if (Object.keys(others).length > 0)
            journey.leaveOut(`The emulation of ${Object.keys(others).join(' and ')}`, 'no option does that');
        };
      case 'addInitScript':
        return () => this.scripts.push(textIn(params.source));
      case 'addCookies':
        return () => (params.cookies as Cookie[]).forEach((cookie) => this.cookies.push(cookie));
      case 'setExtraHTTPHeaders':
        // The first request shows them.
        return () => {};
      case 'clockInstall':
      case 'clockSetSystemTime':
      case 'clockSetFixedTime':
        return () => {
          const date = new Date((params.timeNumber ?? params.timeString ?? NaN) as number);
          if (date.getTime()) journey.head.date = date.toISOString();
        };
      default:
        return undefined;
    }
  }

  private keepLogin(url: string | undefined, header: string | undefined): void {
    const { cookies: stored = [], origins = [] } = this.options.storageState ?? {};
    const known = [...stored, ...this.cookies];
    const sent = (header?.split(/;\s*/) ?? []).flatMap((pair): Cookie[] => {
      const [, name, value] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
      return name && !known.some((each) => each.name === name) ? [{ name, value: value!, url }] : [];
    });
    const cookies = [...known, ...sent].map(({ url: given, ...cookie }) =>
      given
        ? { domain: new URL(given).hostname, path: '/', secure: given.startsWith('https:'), ...cookie }
        : cookie,
    );
    if (cookies.length + origins.length === 0) return;
    const content = `${JSON.stringify({ cookies, origins }, undefined, 2)}\n`;
    this.journey.files.set('storageState', { suffix: 'state.json', content, holdsLogin: true });
  }
}
