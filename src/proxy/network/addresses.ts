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
/** For an address of this machine or of its own network. False for a name. */
export const isLocalAddress = matcherFor([...LOOPBACK, ...LINK_LOCAL, ...PRIVATE]);

/** A page from the internet asked for an address that browsers keep from it. */
export class LocalNetworkError extends Error {
  constructor() {
    super(
      'a public page may not read local or private addresses. If you trust it, pass --allow-local-network',
    );
  }
}

/** The proxy that the environment names for a URL. As in browsers, this machine is always reached directly. */
export function companyProxyFor(url: URL): URL | undefined {
  const host = hostOf(url);
  const via = isLocalhost(host) || isNeverProxied(host) ? '' : getProxyForUrl(url.href);
  if (!via) return undefined;
  // An "@" further on means that part of a password would be taken for the host.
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

/** Finds the addresses of hosts, and keeps a public page from local ones. */
export class Resolver {
  /** A name keeps its addresses for the run, so that a site cannot turn into a local one after it was judged. */
  private readonly known = new Map<string, Promise<string[]>>();

  /** `publicInput` is the input, unless it is a local file or the user allows all addresses. */
  constructor(private readonly publicInput: URL | undefined) {}

  /** Those that the page may reach. A company proxy looks names up itself, so then only a literal address is judged. */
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
  // Browsers keep every name under "localhost" on this machine, whatever the system's resolver says.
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
