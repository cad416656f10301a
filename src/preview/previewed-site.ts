import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { browserOfUserAgent, quirksOfUserAgent } from '../driver/quirks.js';
import type { BrowserName } from '../options/browsers.js';
import { viewportOf } from '../options/picture.js';
import type { Settings } from '../options/schema.js';
import { loadParts, resolveInput, Site, type Keeper, type SiteParts } from '../proxy/index.js';
import type { Request } from '../play/request.js';
import type { Job } from '../system/job.js';
import { perSecond } from '../system/rate.js';
import type { PageState } from './scrubber/state.js';

/** A site for the user's own browser. That browser has no proxy set, so the site is served at pagereel's own origin. */
export class PreviewedSite {
  /** The kind of browser that has asked for the site. */
  browser: BrowserName | undefined;
  /** Cookies that the browser had before this run, each as `name=value`. */
  private staleCookies: Set<string> | undefined;
  /** For each cookie that the site has set, the Set-Cookie that removes it. */
  private readonly expiries = new Set<string>();

  private constructor(
    readonly parts: SiteParts,
    private readonly site: Site,
    private readonly settings: Settings,
    private readonly originNow: () => string,
  ) {}

  private get origin(): string {
    return this.originNow();
  }

  /** If `script` is given, documents get it in place of the mocks. A `keeper` sees all that goes to the site. */
  static async open(
    { input: typed, settings }: Request,
    origin: () => string,
    job: Job,
    { script, keeper }: { script?: string; keeper?: Keeper } = {},
  ): Promise<PreviewedSite> {
    const input = await resolveInput(typed, settings.root);
    const parts = await loadParts(input, settings, job, { preview: { origin, script }, keeper });
    return new PreviewedSite(parts, new Site(parts, job), settings, origin);
  }

  describe(): PageState {
    const { settings } = this;
    const { input, svg, images } = this.parts;
    const { width, height } = viewportOf(svg.found?.layout ?? settings);
    const { pathname, search, hash } = svg.found?.wrapperUrl ?? input.url;
    const { red, green, blue, alpha } = settings.background ?? { red: 255, green: 255, blue: 255, alpha: 1 };
    return {
      label: input.label,
      url: `${this.origin}${pathname}${search}${hash}`,
      isSvg: svg.found !== undefined,
      width,
      height,
      background: `rgba(${red}, ${green}, ${blue}, ${alpha})`,
      colorScheme: settings.colorScheme,
      fps: perSecond(settings.fps),
      refresh: settings.refresh,
      start: settings.start ?? 0,
      duration: settings.duration,
      hide: settings.hide,
      animatedImages: images.urls().map((url) => url.replace(input.url.origin, this.origin)),
    };
  }

  /** Browsers share loopback cookies between all ports. With those of an earlier run, the site would skip its login. */
  ignoreCookies(header: string | undefined): void {
    this.staleCookies ??= new Set(header?.split(/;\s*/));
  }

  /** The next request is a first visit again, once the browser has been sent the returned Set-Cookie headers. */
  forgetVisit(): string[] {
    const expiries = [...this.expiries];
    this.expiries.clear();
    this.parts.remote.credentials.forgetBrowser();
    return expiries;
  }

  serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = this.siteUrlOf(request);
    this.browser ??= browserOfUserAgent(request.headers['user-agent']);
    return this.site.request({
      url,
      request,
      response,
      quirks: quirksOfUserAgent(request.headers['user-agent']),
      editHeaders: (headers) => this.retarget(headers, url),
    });
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.site.upgrade(this.siteUrlOf(request), request, socket, head);
  }

  private siteUrlOf({ url, headers }: IncomingMessage): URL {
    const site = this.parts.input.url;
    headers.host = site.host;
    if (headers.origin) headers.origin = headers.origin.replace(this.origin, site.origin);
    if (headers.referer) headers.referer = headers.referer.replace(this.origin, site.origin);
    headers.cookie = headers.cookie
      ?.split(/;\s*/)
      .filter((each) => !this.staleCookies?.has(each))
      .join('; ');
    if (!headers.cookie) delete headers.cookie;
    return new URL(`${site.origin}${url?.startsWith('/') ? url : '/'}`);
  }

  /** Makes the response work at this origin, and inside the scrubber's frame. */
  private retarget(headers: IncomingHttpHeaders, url: URL): void {
    const { location, 'set-cookie': cookies, 'content-security-policy': policy } = headers;
    const site = this.parts.input.url.origin;
    if (location?.startsWith(`${site}/`)) headers.location = this.origin + location.slice(site.length);
    for (const cookie of cookies ?? []) this.staleCookies?.delete(cookie.split(';')[0]!.trim());
    for (const cookie of cookies ?? []) this.expiries.add(expiryOf(cookie, url));
    if (cookies)
      headers['set-cookie'] = cookies.map((cookie) =>
        cookie.replace(/;\s*(domain=[^;]*|secure\b|samesite=none)/gi, ''),
      );
    if (policy)
      headers['content-security-policy'] = String(policy).replace(
        /(frame-ancestors|upgrade-insecure-requests)[^;,]*/gi,
        '',
      );
    delete headers['x-frame-options'];
    if (this.parts.input.local) headers['cache-control'] = 'no-store';
  }
}

function expiryOf(cookie: string, { pathname }: URL): string {
  const path =
    /;\s*path=\s*(\/[^;]*)/i.exec(cookie)?.[1] ?? (pathname.replace(/[^/]*$/, '').slice(0, -1) || '/');
  return `${cookie.replace(/[=;].*/s, '')}=; Path=${path}; Max-Age=0`;
}
