import type { IncomingHttpHeaders } from 'node:http';
import type { Settings } from '../../options/schema.js';
import { Secrets } from '../../system/secrets.js';
import { Credentials } from '../credentials.js';
import { cookiesSetBy, splitPair } from './digest.js';

/** Headers about one connection, or about what the browser has cached. */
const LEFT_OUT =
  /^(host|connection|keep-alive|te|proxy-.*|priority|content-length|cache-control|pragma|if-(none-match|modified-since|range)|:.*)$/;
/** What browsers say of themselves and of what they want. */
const OF_BROWSER = /^(accept(-.*)?|user-agent|sec-.*|access-control-request-.*|range|origin|referer)$/;
const SECRET_NAME = /token|key|auth|sig|secret|pass|pwd|sess|sid$|jwt|cred|csrf|xsrf|^code$|otp/i;
/** Programs make secrets long and random. */
const RANDOM_TEXT = /(?=[\w+%=-]*\d)(?=[\w+%=-]*[a-z])[\w+%=-]{20}/i;
/** A shorter value of a header or a cookie is an ordinary word. */
const SHORTEST_SECRET = 6;

/** A request as it may be stored: relative to the input, and with its cookies by name alone. */
export interface Question {
  method: string;
  url: string;
  headers: Record<string, string>;
}

export interface KnownCookie {
  name: string;
  value: string;
  domain: string;
}

/** Turns one clip's requests into questions that hold no secret, and those back into requests. */
export class Visitor {
  private readonly origin: string;
  private readonly page: string;
  private readonly folder: string;
  private readonly ownHeaders: IncomingHttpHeaders = {};
  private readonly cookies: KnownCookie[];
  private readonly secrets: Secrets;

  /** `saved` are the cookies of `--storage-state`. */
  constructor(input: URL, { header, cookie }: Settings, saved: KnownCookie[], secrets: string[]) {
    this.origin = input.origin;
    this.page = `${input.origin}${input.pathname}${input.search}`;
    this.folder = `${input.origin}${input.pathname.replace(/[^/]*$/, '')}`;
    new Credentials(input, header, cookie).addToRequest(input, this.ownHeaders);
    const given = pairsOf(this.ownHeaders.cookie).map(([name, value]) => ({
      name,
      value,
      domain: input.hostname,
    }));
    delete this.ownHeaders.cookie;
    this.cookies = [...saved, ...given];
    const sent = [...header, ...this.cookies].map(({ value }) => value);
    const values = [
      ...secrets,
      ...[...sent, input.password].filter(({ length }) => length >= SHORTEST_SECRET),
    ];
    this.secrets = new Secrets(values.map((value) => ({ name: 'SECRET', value, isSecret: true })));
  }

  /** Learns the cookies that an answer sets. */
  receive(url: URL, headers: IncomingHttpHeaders): void {
    for (const { name, value, domain = url.hostname } of cookiesSetBy(headers))
      if (isWithin(url.hostname, domain)) this.cookies.push({ name, value, domain });
  }

  /** How messages and the record name a URL. */
  labelOf(url: URL): string {
    const path = this.shorten(new URL(url.pathname, url.origin));
    return this.mayHoldSecret(path)
      ? 'an address that may be secret'
      : path.replace(/^\.(?=\/)/, '…') || 'its page';
  }

  /** The question, or else in words why the request cannot be stored. */
  questionFor(method: string, url: URL, sent: IncomingHttpHeaders): Question | string {
    const short = this.shorten(url);
    if (this.mayHoldSecret(short)) return `its request for ${this.labelOf(url)} may hold a secret`;
    // A card's page is loaded without the scene's headers.
    if (url.origin === this.origin && Object.keys(this.ownHeaders).some((name) => !(name in sent)))
      return `it asks for ${this.labelOf(url)} as another visitor`;
    const headers: Question['headers'] = {};
    for (const [name, value] of Object.entries(sent).sort()) {
      if (LEFT_OUT.test(name) || (url.origin === this.origin && name in this.ownHeaders)) continue;
      const text = String(value);
      if (name === 'cookie') {
        const unknown = pairsOf(text).find(([each, its]) => this.cookieFor(url, each) !== its);
        if (unknown) return `it sends a cookie that a script has set, or that changes`;
        headers.cookie = pairsOf(text)
          .map(([each]) => each)
          .join('; ');
      } else if (name === 'origin' || name === 'referer') {
        const origin = URL.canParse(text) ? new URL(text).origin : text;
        headers[name] = origin === this.origin ? '' : origin;
      } else if (OF_BROWSER.test(name) ? !this.isSecret(text) : !this.isSecretPair(name, text))
        headers[name] = text;
      else return `its request for ${this.labelOf(url)} has a header that may hold a secret`;
    }
    return { method, url: short, headers };
  }

  /** Undefined while one of its cookies is not known. */
  requestFor({
    url: short,
    headers: stored,
  }: Question): { url: URL; headers: IncomingHttpHeaders } | undefined {
    const base = short.startsWith('./') ? this.folder : short.startsWith('/') ? this.origin : '';
    const url = new URL(short === '' ? this.page : base + short.replace(/^\.\//, ''));
    const headers: IncomingHttpHeaders = { ...stored, ...(url.origin === this.origin && this.ownHeaders) };
    if (stored.origin === '') headers.origin = this.origin;
    if (stored.referer !== undefined) headers.referer = `${stored.referer || this.origin}/`;
    if (stored.cookie !== undefined) {
      const pairs = stored.cookie.split('; ').map((name) => [name, this.cookieFor(url, name)]);
      if (pairs.some(([, value]) => value === undefined)) return undefined;
      headers.cookie = pairs.map((pair) => pair.join('=')).join('; ');
    }
    return { url, headers };
  }

  /** Undefined unless the cookie has only ever had one value, because the order of requests is not stored. */
  private cookieFor({ hostname }: URL, name: string): string | undefined {
    const fitting = this.cookies.filter((each) => each.name === name && isWithin(hostname, each.domain));
    return new Set(fitting.map(({ value }) => value)).size === 1 ? fitting[0]!.value : undefined;
  }

  /** The input's own address is left out, since a variable may hold it. */
  private shorten({ origin, pathname, search }: URL): string {
    const href = `${origin}${pathname}${search}`;
    if (href === this.page) return '';
    if (origin !== this.origin) return href;
    const isBelow = this.folder !== `${origin}/` && href.startsWith(this.folder);
    return isBelow ? `./${href.slice(this.folder.length)}` : `${pathname}${search}`;
  }

  private mayHoldSecret(short: string): boolean {
    const [, path = '', query] = /^([^?]*)\??(.*)$/s.exec(short)!;
    // Bundlers put a hash in the names of files.
    const isFile = /\.(\w{2,5})$/.test(path) && !path.includes(';');
    if (this.isSecret(short) || (!isFile && RANDOM_TEXT.test(path))) return true;
    return [...new URLSearchParams(query)].some(([name, value]) => this.isSecretPair(name, value));
  }

  private isSecretPair(name: string, value: string): boolean {
    return (
      SECRET_NAME.test(name) || [name, value].some((each) => RANDOM_TEXT.test(each) || this.isSecret(each))
    );
  }

  private isSecret(text: string): boolean {
    return this.secrets.hide(text) !== text;
  }
}

function pairsOf(line = ''): Array<[name: string, value: string]> {
  return line
    .split(';')
    .filter((pair) => pair.trim())
    .map(splitPair);
}

function isWithin(host: string, domain: string): boolean {
  return `.${host}`.endsWith(`.${domain.replace(/^\./, '').toLowerCase()}`);
}
