import type { Cookie, Tab } from '../driver/index.js';
import { messageOf, RecordingError, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { readUserJson } from '../system/user-files.js';

const LARGEST_FILE_BYTES = 64 * 2 ** 20;

interface Item {
  name: string;
  value: string;
}

/** Playwright's file of cookies and local storage. */
export interface StorageState {
  /** `expires` is in seconds since 1970, and -1 for a cookie that ends with the browser. */
  cookies: Array<Cookie & { expires?: number }>;
  origins: Array<{ origin: string; localStorage?: Item[]; indexedDB?: unknown[] }>;
}

/** Its values are secret, so a mistake is named by its place. */
export async function readStorageState(path: string): Promise<StorageState> {
  const given = (await readUserJson(
    '--storage-state',
    path,
    LARGEST_FILE_BYTES,
  )) as Partial<StorageState> | null;
  const { cookies = [], origins = [] } = given ?? {};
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
  return { cookies, origins };
}

/** Puts it in a new browser. `blankPath` is a page that the proxy serves on every origin, and `date` is the page's. */
export async function applyStorageState(
  { cookies, origins }: StorageState,
  tab: Tab,
  blankPath: string,
  date: number,
  job: Job,
): Promise<void> {
  for (const { name, value, domain, path, httpOnly, secure, sameSite, expires = -1 } of cookies) {
    // It is given no expiry, because the browser would judge that by the real date.
    if (expires > 0 && expires * 1000 <= date) {
      job.log(`The cookie "${name}" of ${domain} has expired`);
      continue;
    }
    await tab
      .setCookie({ name, value, domain, path: path || '/', httpOnly: !!httpOnly, secure: !!secure, sameSite })
      .catch(() =>
        job.warn(
          'storage-state-skipped',
          `The browser refused the cookie "${name}" of ${domain} from --storage-state.`,
        ),
      );
  }
  for (const { origin: typed, localStorage = [], indexedDB } of origins) {
    const { origin } = new URL(typed);
    if (indexedDB?.length)
      job.warn('storage-state-skipped', `The IndexedDB data of ${origin} in --storage-state is left out.`);
    if (localStorage.length === 0) continue;
    await tab.navigate(origin + blankPath);
    const items = JSON.stringify(JSON.stringify(localStorage));
    const store = `JSON.parse(${items}).forEach(({ name, value }) => localStorage.setItem(name, value))`;
    const reached = await tab
      .evaluate(`self.origin === ${JSON.stringify(origin)} && ${store}, self.origin`)
      .catch(messageOf);
    if (reached !== origin)
      throw new RecordingError(
        `The local storage of ${origin} could not be set: ${reached}. Check --storage-state.`,
      );
  }
}
