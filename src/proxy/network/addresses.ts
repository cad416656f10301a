import { lookup } from 'node:dns/promises';
import { BlockList, isIP, isIPv6 } from 'node:net';
import { getProxyForUrl } from 'proxy-from-env';

const LOOPBACK = ['127.0.0.0/8', '0.0.0.0/8', '::1/128', '::/128'];
const LINK_LOCAL = ['169.254.0.0/16', 'fe80::/10'];
const PRIVATE = [
  '10.0.0.0/8',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '100.64.0.0/10',
  '198.18.0.0/15',
  'fc00::/7',
];

const isNeverProxied = matcherFor([...LOOPBACK, ...LINK_LOCAL]);
/** Whether an IP address is loopback, link-local or private. False for a host name. */
export const isLocalAddress = matcherFor([...LOOPBACK, ...LINK_LOCAL, ...PRIVATE]);

/** A public page requested a local or private address. */
export class LocalNetworkError extends Error {
  constructor() {
    super(
      'a public page may not read local or private addresses. If you trust it, pass --allow-local-network',
    );
  }
}

/** The proxy that HTTP_PROXY and the like set for a URL. As in browsers, this machine is always reached directly. */
export function companyProxyFor(url: URL): URL | undefined {
  const host = hostOf(url);
  const via = isLocalhost(host) || isNeverProxied(host) ? '' : getProxyForUrl(url.href);
  if (!via) return undefined;
  // An "@" after the host means that the password has an unescaped character, and part of it was parsed as the host.
  if (!URL.canParse(via) || !/^https?:\/\/[^/?#]*([/?#][^@]*)?$/i.test(via))
    throw new Error(
      `the proxy in ${url.protocol === 'https:' ? 'HTTPS' : 'HTTP'}_PROXY or ALL_PROXY must look like http://name:password@host:port, with signs in the password percent-encoded`,
    );
  return new URL(via);
}

/** Without the brackets of an IPv6 address. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80));
}

/** Resolves host names, and keeps a public page from reaching local addresses. */
export class Resolver {
  /** Cached for the whole run, so that a host cannot switch to a local address after its check (DNS rebinding). */
  private readonly known = new Map<string, Promise<string[]>>();

  /** `publicInput` is the input's URL. Undefined allows all addresses: for a local file, or `--allow-local-network`. */
  constructor(private readonly publicInput: URL | undefined) {}

  /** The addresses of `url` that the page may reach. Behind a company proxy, only IP addresses can be checked. */
  async permitted(url: URL): Promise<string[]> {
    const addresses = await this.addressesOf(url);
    if (!addresses.some(isLocalAddress) || (await this.isInputLocal())) return addresses;
    const permitted = addresses.filter((address) => !isLocalAddress(address));
    if (permitted.length === 0) throw new LocalNetworkError();
    return permitted;
  }

  private async isInputLocal(): Promise<boolean> {
    if (!this.publicInput) return true;
    const addresses = await this.addressesOf(this.publicInput).catch(() => ['']);
    return addresses.every(isLocalAddress);
  }

  private addressesOf(url: URL): Promise<string[]> {
    const host = hostOf(url);
    if (companyProxyFor(url)) return Promise.resolve([host]);
    if (!this.known.has(host)) this.known.set(host, lookUp(host));
    return this.known.get(host)!.catch((error: Error) => (this.known.delete(host), Promise.reject(error)));
  }
}

export async function lookUp(host: string): Promise<string[]> {
  if (isIP(host)) return [host];
  // Browsers resolve every name under "localhost" to loopback, whatever the system's resolver says.
  if (isLocalhost(host)) return ['127.0.0.1', '::1'];
  return (await lookup(host, { all: true })).map(({ address }) => address);
}

function isLocalhost(host: string): boolean {
  return /(^|\.)localhost\.?$/i.test(host);
}

function matcherFor(ranges: string[]): (address: string) => boolean {
  const list = new BlockList();
  const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');
  for (const [start = '', bits] of ranges.map((range) => range.split('/')))
    list.addSubnet(start, Number(bits), familyOf(start));
  return (address) => isIP(address) > 0 && list.check(address, familyOf(address));
}
