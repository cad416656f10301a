import { statSync } from 'node:fs';
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import type { Duplex } from 'node:stream';
import { viewportOf } from '../options/picture.js';
import type { Settings } from '../options/schema.js';
import { openSource, resolveInput, type Input, type Source } from '../proxy/index.js';
import { messageOf } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { perSecond } from '../system/rate.js';
import type { PreviewState } from './scrubber/state.js';

export interface SiteInput {
  input: string;
  settings: Settings;
  /** Other files whose saving should reload the page, such as a scene. */
  files: string[];
}

interface Loaded {
  input: Input;
  settings: Settings;
  source: Source;
  job: Job;
}

/** The previewed site. The user's browser has no proxy set, so the site is shown at the preview's own origin. */
export class PreviewedSite {
  private loaded!: Loaded;
  private readonly stamps = new Map<string, string>();
  private version = 0;
  private problem: string | undefined;

  private constructor(
    private readonly load: () => Promise<SiteInput>,
    private readonly origin: string,
    private readonly job: Job,
  ) {}

  static async open(load: () => Promise<SiteInput>, origin: string, job: Job): Promise<PreviewedSite> {
    const site = new PreviewedSite(load, origin, job);
    await site.reload();
    return site;
  }

  async state(): Promise<PreviewState> {
    const saved = [...this.stamps].filter(([file, stamp]) => stampOf(file) !== stamp);
    for (const [file] of saved) this.stamps.set(file, stampOf(file));
    // A file that is saved half-written must not end the preview.
    if (saved.length > 0) await this.reload().catch((error: unknown) => (this.problem = messageOf(error)));

    const { input, settings, source } = this.loaded;
    const { width, height } = viewportOf(source.svg.found?.layout ?? settings);
    const { pathname, search, hash } = source.svg.found?.wrapperUrl ?? input.url;
    const { red, green, blue, alpha } = settings.background ?? { red: 255, green: 255, blue: 255, alpha: 1 };
    return {
      version: this.version,
      problem: this.problem,
      label: input.label,
      url: `${this.origin}${pathname}${search}${hash}`,
      isSvg: source.svg.found !== undefined,
      width,
      height,
      background: `rgba(${red}, ${green}, ${blue}, ${alpha})`,
      colorScheme: settings.colorScheme,
      fps: perSecond(settings.fps),
      refresh: settings.refresh,
      start: settings.start ?? 0,
      duration: settings.duration,
      hide: settings.hide,
      animatedImages: source.images.urls().map((url) => url.replace(input.url.origin, this.origin)),
    };
  }

  serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { input, source } = this.loaded;
    const url = this.siteUrlOf(request);
    if (input.local) this.watch(join(input.local.root, unescape(url.pathname).replace(/\/$/, '/index.html')));
    return source.site.request({ url, request, response, editHeaders: (headers) => this.retarget(headers) });
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.loaded.source.site.upgrade(this.siteUrlOf(request), request, socket, head);
  }

  private async reload(): Promise<void> {
    const { input: typed, settings, files } = await this.load();
    const input = await resolveInput(typed, settings.root);
    const own = [
      input.local?.file,
      settings.onFrame,
      ...settings.inject,
      ...settings.swap.map(({ replacement }) => replacement),
    ];
    for (const file of [...files, ...own]) if (file) this.watch(file);
    const job = this.job.part();
    const source = await openSource(input, settings, job);
    source.scripts.previewOrigin = source.images.previewOrigin = this.origin;
    void this.loaded?.job.end();
    this.loaded = { input, settings, source, job };
    this.problem = undefined;
    this.version++;
  }

  private watch(file: string): void {
    if (!this.stamps.has(file)) this.stamps.set(file, stampOf(file));
  }

  private siteUrlOf({ url, headers }: IncomingMessage): URL {
    const site = this.loaded.input.url;
    headers.host = site.host;
    if (headers.origin) headers.origin = headers.origin.replace(this.origin, site.origin);
    if (headers.referer) headers.referer = headers.referer.replace(this.origin, site.origin);
    if (!headers.cookie) delete headers.cookie;
    return new URL(`${site.origin}${url?.startsWith('/') ? url : '/'}`);
  }

  /** Makes the response work at this origin, and inside the scrubber's frame. */
  private retarget(headers: IncomingHttpHeaders): void {
    const { location, 'set-cookie': cookies, 'content-security-policy': policy } = headers;
    const site = this.loaded.input.url.origin;
    if (location?.startsWith(`${site}/`)) headers.location = this.origin + location.slice(site.length);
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
    if (this.loaded.input.local) headers['cache-control'] = 'no-store';
  }
}

function stampOf(file: string): string {
  try {
    const { mtimeMs, size } = statSync(file);
    return `${mtimeMs} ${size}`;
  } catch {
    return '';
  }
}
