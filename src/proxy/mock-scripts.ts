import { createHmac, randomBytes } from 'node:crypto';
import type { MockConfig, ServiceWorkerConfig, WorkerConfig } from '../mocks/protocol.js';
import { bundle } from '../system/bundles.js';
import { replyWith, type Exchange, type Reply } from './exchange.js';
import { LOAD_REPORTS } from './rewrite/csp.js';
import { escapeAttribute } from './rewrite/html.js';
import type { SvgInput } from './svg-input.js';
import type { UserScripts } from './user-scripts.js';

export const JAVASCRIPT = 'text/javascript; charset=utf-8';
/** As a frame, it stores the items of `--storage-state` that its name holds. */
const STORAGE_PAGE =
  '<script>for (const item of JSON.parse(name)) localStorage.setItem(item.name, item.value)</script>';

type ClockSettings = Omit<MockConfig, 'startedAt' | 'styles' | 'refresh' | 'wrapsSvg'>;

export interface PreviewOptions {
  /** The origin at which the user's browser sees the site. */
  origin: () => string;
  /** A script that documents get in place of the mocks, so that they run in real time. */
  script?: string;
}

type Start = Pick<MockConfig, 'startedAt' | 'refresh'> &
  Partial<Pick<MockConfig, 'quirks'>> & { origin?: string };

/** The scripts that the proxy adds to documents, and the elements that load them. */
export class MockScripts {
  readonly nonce = randomBytes(16).toString('hex');
  /** The path of the proxy's own routes, which is the same on every origin. */
  readonly routes: string;
  /** The page time that a document which loads now starts at. */
  pageTime = 0;

  constructor(
    private readonly settings: ClockSettings,
    private readonly user: UserScripts,
    private readonly svg: SvgInput,
    private readonly preview: PreviewOptions | undefined,
  ) {
    this.routes = settings.routes;
  }

  routesFor(document: URL): string {
    return `${this.preview?.origin() ?? document.origin}${this.routes}`;
  }

  tags(document: URL, isXml: boolean, refresh: string | undefined): string {
    const query = new URLSearchParams({ at: String(this.pageTime) });
    if (refresh !== undefined) query.set('refresh', refresh);
    const names = [
      `clock.js?${query.toString()}`,
      ...this.user.scripts.map((_, index) => `inject-${index}.js`),
    ];
    const namespace = isXml ? ' xmlns="http://www.w3.org/1999/xhtml"' : '';
    const tag = (name: string): string =>
      `<script${namespace} src="${escapeAttribute(this.routesFor(document) + name)}" nonce="${this.nonce}" crossorigin=""></script>`;
    return names.map(tag).join('');
  }

  /** For documents that never cross the network, such as `srcdoc` frames. */
  preload(): string {
    return this.clock({ startedAt: 0 }, true);
  }

  reply(name: string, { url, quirks = this.settings.quirks }: Exchange): Reply | undefined {
    if (name === 'blank') return replyWith(200, 'text/plain', ' ');
    if (name === 'storage') return replyWith(200, 'text/html', STORAGE_PAGE);
    if (name === 'clock.js') {
      const { at, refresh } = Object.fromEntries(url.searchParams);
      return replyWith(
        200,
        JAVASCRIPT,
        this.clock({ startedAt: Number(at ?? 0), refresh, quirks, origin: url.origin }, false),
      );
    }
    const script = this.user.scripts[Number(/^inject-(\d+)\.js$/.exec(name)?.[1])];
    return script === undefined ? undefined : replyWith(200, JAVASCRIPT, script);
  }

  /** A worker's first script, which runs the mocks and then the script that the page asked for. */
  workerStarter({ url }: Exchange): Reply | undefined {
    const given = url.searchParams.get(this.routes);
    if (given === null) return undefined;
    const config = JSON.parse(given) as WorkerConfig;
    const mocks = `(${bundle('worker')})(${JSON.stringify(config)});`;
    const own = JSON.stringify(config.url);
    const headers = {
      'cache-control': 'no-store',
      'content-security-policy-report-only': LOAD_REPORTS,
      ...(config.isIsolated && { 'cross-origin-embedder-policy': 'credentialless' }),
    };
    if (!config.isModule) return replyWith(200, JAVASCRIPT, `${mocks}importScripts(${own});`, headers);
    // Imports run before a module's own text, so the mocks must be an import too.
    const script = url.searchParams.has('mocks')
      ? mocks
      : `import ${JSON.stringify(`${url.href}&mocks`)}; import ${own};`;
    return replyWith(200, JAVASCRIPT, script, headers);
  }

  /** The mocks of a service worker that starts now. */
  serviceWorker(hasUrlRules: boolean): string {
    const config: ServiceWorkerConfig = {
      ...this.config({ startedAt: this.pageTime }),
      styles: [],
      hasUrlRules,
    };
    return `((pagereelConfig) => {${bundle('service-worker')}})(${JSON.stringify(config)});`;
  }

  /** Updates the start time in a document that already has the mocks. Undefined for any other document. */
  restarted(document: Buffer): Buffer | undefined {
    const [text, mark] = [document.toString('latin1'), `${this.routes}clock.js?at=`];
    const start = text.indexOf(mark) + mark.length;
    if (start < mark.length) return undefined;
    return Buffer.from(
      text.slice(0, start) + text.slice(start).replace(/^[\d.]*/, String(this.pageTime)),
      'latin1',
    );
  }

  private clock(own: Start, isPreload: boolean): string {
    if (this.preview?.script !== undefined) return this.preview.script;
    const parameters = 'pagereelConfig, pagereelIsPreload, pagereelOnFrame';
    const config = JSON.stringify(this.config(own));
    return `((${parameters}) => {${bundle('page')}})(${config}, ${isPreload}, ${this.user.onFrame});`;
  }

  private config({ origin = '', ...own }: Start): MockConfig {
    const { cryptoKey: shared } = this.settings;
    // Each origin gets a key of its own, so that no frame can work out another's secrets.
    const cryptoKey = shared && createHmac('sha256', shared).update(origin).digest('hex');
    return {
      ...this.settings,
      ...own,
      cryptoKey,
      wrapsSvg: this.svg.found !== undefined,
      styles: this.user.styles,
    };
  }
}
