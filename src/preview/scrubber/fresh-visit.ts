const cookieNames = (cookies: string): string[] =>
  cookies.split(/;\s*/).flatMap((pair) => (pair ? pair.replace(/=.*/s, '') : []));

/** At 127.0.0.1, other servers' cookies are here too, and must stay. */
const othersCookies = new Set(cookieNames(document.cookie));

/** Leaves the pages of these frames, and then removes all that they have stored, because a recording starts with nothing. */
export async function forgetVisit(frames: HTMLIFrameElement[], leave: () => unknown): Promise<void> {
  const seen = frames.flatMap(({ contentDocument: page }) =>
    page ? [{ path: page.location.pathname, cookies: page.cookie }] : [],
  );
  // A page may save as it leaves, and its open databases cannot be deleted.
  await leave();
  // Only the server can remove HttpOnly cookies.
  await fetch('forget', { method: 'POST' });
  // A browser may refuse a kind of storage, as in a private window. The page then has none of that kind either.
  const kinds = [clearWebStorage, clearDatabases, clearCaches, clearFiles];
  await Promise.allSettled(kinds.map((clear) => Promise.resolve().then(clear)));
  for (const { path, cookies } of [...seen, { path: '/', cookies: document.cookie }])
    for (const name of cookieNames(cookies).filter((each) => !othersCookies.has(each)))
      for (const above of pathsAbove(path)) document.cookie = `${name}=; Path=${above}; Max-Age=0`;
}

/** The paths of the cookies that a page at `path` can see. */
function pathsAbove(path: string): string[] {
  return [
    path,
    ...[...path.matchAll(/\//g)].flatMap(({ index }) => [
      path.slice(0, index) || '/',
      path.slice(0, index + 1),
    ]),
  ];
}

function clearWebStorage(): void {
  localStorage.clear();
  sessionStorage.clear();
}

/** Not waited for, since another tab can block a deletion. The page's own requests queue up behind it. */
async function clearDatabases(): Promise<void> {
  for (const { name = '' } of await indexedDB.databases()) indexedDB.deleteDatabase(name);
}

async function clearCaches(): Promise<void> {
  for (const name of await caches.keys()) await caches.delete(name);
}

async function clearFiles(): Promise<void> {
  const root = (await navigator.storage.getDirectory()) as FileSystemDirectoryHandle & {
    keys(): AsyncIterable<string>;
  };
  const names: string[] = [];
  for await (const name of root.keys()) names.push(name);
  for (const name of names) await root.removeEntry(name, { recursive: true });
}
