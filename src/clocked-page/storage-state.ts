import type { Cookie, Tab } from '../driver/index.js';
import { messageOf, RecordingError, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import type { Quirks } from '../system/quirks.js';
import { readUserJson } from '../system/user-files.js';

const LARGEST_FILE_BYTES = 64 * 2 ** 20;

interface Item {
  name: string;
  value: string;
}

interface SavedCookie extends Omit<Cookie, 'partition'> {
  /** In seconds since 1970, and -1 for a cookie that ends with the browser. */
  expires?: number;
  /** The top-level site of a partitioned cookie. */
  partitionKey?: string;
  _crHasCrossSiteAncestor?: boolean;
}

/** Playwright's file of cookies and local storage. */
export interface StorageState {
  cookies: SavedCookie[];
  origins: Array<{ origin: string; localStorage?: Item[] }>;
  /** The parts of the file that cannot be restored, in words. */
  leftOut: string[];
}

/** Its values are secret, so a mistake is named by its place. */
export async function readStorageState(path: string): Promise<StorageState> {
  const given = (await readUserJson(
    '--storage-state',
    path,
    LARGEST_FILE_BYTES,
  )) as Partial<StorageState> | null;
  const { cookies = [], origins = [], ...others } = given ?? {};
  const refuse = (problem: string): never => {
    throw new UsageError(
      `"${path}" is not a storage state: ${problem}. Save one with Playwright's storageState().`,
    );
  };
  if (!(given?.cookies ?? given?.origins) || !Array.isArray(cookies) || !Array.isArray(origins))
    refuse('it needs a list of "cookies" or of "origins"');
  const isItem = (item: Item | undefined): boolean =>
    typeof item?.name === 'string' && typeof item.value === 'string';
  for (const [index, cookie] of cookies.entries()) {
    if (
      !isItem(cookie) ||
      typeof cookie.domain !== 'string' ||
      !cookie.domain ||
      typeof (cookie.path ?? '') !== 'string'
    )
      refuse(`cookie ${index + 1} needs a name, a value and a domain, each as text`);
    for (const [field, type] of [
      ['secure', 'boolean'],
      ['httpOnly', 'boolean'],
      ['expires', 'number'],
      ['partitionKey', 'string'],
    ] as const)
      if (field in cookie && cookie[field] !== null && typeof cookie[field] !== type)
        refuse(`"${field}" of cookie ${index + 1} must be a ${type}`);
  }
  for (const [index, entry] of origins.entries()) {
    const { origin, localStorage = [] } = entry ?? {};
    if (!/^https?:/.test(origin) || !URL.canParse(origin))
      refuse(`origin ${index + 1} needs an http or https "origin"`);
    if (!Array.isArray(localStorage) || !localStorage.every(isItem))
      refuse(`each item of origin ${index + 1} needs a name and a value, as text`);
  }
  const filled = (parts: object): string[] =>
    Object.entries(parts).flatMap(([name, value]) =>
      typeof value === 'object' && Object.keys((value as object | null) ?? {}).length > 0 ? name : [],
    );
  const leftOut = [
    ...filled(others).map((name) => `The "${name}" data`),
    ...origins.flatMap(({ origin, localStorage: _items, ...parts }) =>
      filled(parts).map(
        (name) => `The ${name === 'indexedDB' ? 'IndexedDB' : `"${name}"`} data of ${new URL(origin).origin}`,
      ),
    ),
  ];
  return { cookies, origins, leftOut };
}

/** The page that the state is for. */
export interface Visit {
  url: URL;
  date: number;
  /** The path of the proxy's own pages, which it serves on every origin. */
  routes: string;
  quirks: Quirks;
}

/** Puts it in a new browser. */
export async function applyStorageState(
  state: StorageState,
  tab: Tab,
  visit: Visit,
  job: Job,
): Promise<void> {
  for (const part of state.leftOut)
    job.warn('storage-state-skipped', `${part} in --storage-state is left out.`);
  const { getDomain } = await import('tldts');
  const siteOf = (host: string): string => getDomain(host, { allowPrivateDomains: true }) ?? host;
  const isOfOtherSite = (host: string): boolean =>
    siteOf(host.replace(/^\./, '')) !== siteOf(visit.url.hostname);
  for (const saved of state.cookies) {
    const { name, domain, expires = -1 } = saved;
    // It is given no expiry, because the browser would judge that by the real date.
    if (expires > 0 && expires * 1000 <= visit.date) {
      job.log(`The cookie "${name}" of ${domain} has expired`);
      continue;
    }
    for (const cookie of cookiesFor(saved, visit, isOfOtherSite(domain)))
      await tab
        .setCookie(cookie)
        .catch(() =>
          job.warn(
            'storage-state-skipped',
            `The browser refused the cookie "${name}" of ${domain} from --storage-state.`,
          ),
        );
  }
  const stores = state.origins.flatMap(({ origin, localStorage = [] }) =>
    localStorage.length > 0 ? { origin: new URL(origin).origin, items: JSON.stringify(localStorage) } : [],
  );
  for (const { origin, items } of stores) {
    await tab.navigate(`${origin}${visit.routes}blank`);
    const store = `JSON.parse(${JSON.stringify(items)}).forEach(({ name, value }) => localStorage.setItem(name, value))`;
    const reached = await tab
      .evaluate(`self.origin === ${JSON.stringify(origin)} && ${store}, self.origin`)
      .catch(messageOf);
    if (reached !== origin)
      throw new RecordingError(
        `The local storage of ${origin} could not be set: ${reached}. Check --storage-state.`,
      );
  }
  // Playwright gives a frame its origin's storage. A visitor's browser keeps another under each top-level site.
  const framed = stores.filter(({ origin }) => isOfOtherSite(new URL(origin).hostname));
  if (framed.length === 0) return;
  await tab.navigate(`${visit.url.origin}${visit.routes}blank`);
  for (const { origin, items } of framed) {
    const isBlocked =
      visit.url.protocol === 'https:' && !/^https:|\/\/(localhost|127\.[\d.]+)(:|$)/.test(origin);
    const frame = JSON.stringify({ src: `${origin}${visit.routes}storage`, name: items });
    if (!isBlocked)
      await tab.evaluate(
        `new Promise((onload) => document.body.append(Object.assign(document.createElement('iframe'), ${frame}, { onload }))).then(() => '')`,
      );
  }
}

/** What to set so that the cookie is sent where Playwright would send it. */
function cookiesFor(saved: SavedCookie, { url, quirks }: Visit, isOfOtherSite: boolean): Cookie[] {
  const { name, value, domain, path, httpOnly, secure, partitionKey } = saved;
  // Playwright's Firefox says "None" of a cookie that has no SameSite, and browsers refuse that unless it is secure.
  const sameSite = saved.sameSite === 'None' && !secure ? undefined : (saved.sameSite ?? undefined);
  const cookie = { name, value, domain, path: path || '/', httpOnly: !!httpOnly, secure: !!secure, sameSite };
  const under = (topLevelSite: string): Cookie => ({
    ...cookie,
    partition: { topLevelSite, hasCrossSiteAncestor: saved._crHasCrossSiteAncestor !== false },
  });
  if (partitionKey) return [under(partitionKey)];
  const crossesSites = isOfOtherSite && sameSite !== 'Lax' && sameSite !== 'Strict';
  return quirks.partitionsAllCookies && crossesSites ? [cookie, under(url.origin)] : [cookie];
}
