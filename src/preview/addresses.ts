import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const COOKIE_PREFIX = 'pagereel-';
const PROBE_LIMIT_MS = 10_000;

const random = (): string => randomBytes(12).toString('hex');

/**
 * The addresses of one shell, and who is served at them. The site's own URLs cannot carry a token, so opening the
 * shell leaves a cookie. Browsers send a cookie to every port of its host, so the shell moves to a random host
 * name, which no other server's pages have. The shared host, 127.0.0.1, is for a browser that cannot resolve that.
 */
export class Addresses {
  readonly home = `/.preview-${random()}/`;
  readonly probe = `/.probe-${random()}`;
  /** Only this server can answer the probe with it. */
  readonly proof = random();
  private readonly ownName = `${random()}.localhost`;
  /** By host. A host is served only once the shell has been opened there. */
  private readonly cookies = new Map<string, string>();

  constructor(private readonly port: number) {}

  get sharedOrigin(): string {
    return new URL(`http://127.0.0.1:${this.port}`).origin;
  }

  get ownOrigin(): string {
    return new URL(`http://${this.ownName}:${this.port}`).origin;
  }

  /** Undefined under any other host name, such as one that a site has pointed at this machine. */
  originOf({ headers }: IncomingMessage): string | undefined {
    return [this.ownOrigin, this.sharedOrigin].find((origin) => origin === `http://${headers.host}`);
  }

  /** The page at the printed URL, which goes on to the shell. */
  entryPage(): string {
    const [probe, proof, own, shared] = [
      this.ownOrigin + this.probe,
      this.proof,
      this.ownOrigin + this.home,
      `${this.home}shared`,
    ].map((text) => JSON.stringify(text));
    return `<script>
  fetch(${probe}, { signal: AbortSignal.timeout(${PROBE_LIMIT_MS}) })
    .then((answer) => answer.text(), () => '')
    .then((text) => location.replace(text === ${proof} ? ${own} : ${shared}));
</script>`;
  }

  /** The Set-Cookie header that admits a browser at `origin`. */
  cookieFor(origin: string): string {
    if (!this.cookies.has(origin)) this.cookies.set(origin, `${COOKIE_PREFIX}${random()}=1`);
    return `${this.cookies.get(origin)}; Path=/; HttpOnly; SameSite=Strict`;
  }

  /** Whether a request may reach the site. Takes our cookies out of it. */
  admits(request: IncomingMessage): boolean {
    const origin = this.originOf(request);
    const cookies = request.headers.cookie?.split(/;\s*/) ?? [];
    request.headers.cookie = cookies.filter((each) => !each.startsWith(COOKIE_PREFIX)).join('; ');
    const wanted = origin && this.cookies.get(origin);
    return !!wanted && cookies.includes(wanted) && comesFrom(request, origin);
  }
}

/** Whether the browser says that a page of `origin` made the request, or the user did. */
function comesFrom({ headers }: IncomingMessage, origin: string): boolean {
  const site = headers['sec-fetch-site'];
  // A form in a page without referrers sends "null", and Chrome sends no Sec-Fetch-Site with a WebSocket.
  if (headers.origin !== undefined && headers.origin !== 'null') return headers.origin === origin;
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  return headers.origin === undefined && (headers.referer?.startsWith(`${origin}/`) ?? false);
}

/** Whether a browser says that another page made the request. A program that is no browser says nothing. */
export function comesFromElsewhere(request: IncomingMessage, origin: string): boolean {
  const says = ['origin', 'referer', 'sec-fetch-site'].some((name) => name in request.headers);
  return says && !comesFrom(request, origin);
}
