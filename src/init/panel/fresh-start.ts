const KEPT = 'pagereel.storage';

interface Stored {
  local: Record<string, string>;
  session: Record<string, string>;
  databases: string[];
  cookies: string[];
}

/**
 * The page shares its origin with the panel. Notes what is stored there before the page first loads, which may be
 * another program's, and returns a function that undoes all that the page has stored since.
 */
export async function noteStorage(): Promise<() => Promise<void>> {
  const start = (JSON.parse(sessionStorage.getItem(KEPT) ?? 'null') as Stored | null) ?? {
    local: { ...localStorage },
    session: { ...sessionStorage },
    databases: await databaseNames(),
    cookies: document.cookie.split('; '),
  };
  const keep = (): void => sessionStorage.setItem(KEPT, JSON.stringify(start));
  keep();
  return async () => {
    for (const [storage, items] of [
      [localStorage, start.local],
      [sessionStorage, start.session],
    ] as const) {
      storage.clear();
      for (const [key, value] of Object.entries<string>(items)) storage.setItem(key, value);
    }
    keep();
    for (const cookie of document.cookie.split('; ').filter((each) => !start.cookies.includes(each)))
      document.cookie = `${cookie}; path=/; max-age=0`;
    // The page's own requests to open a database queue up behind these.
    for (const name of await databaseNames())
      if (!start.databases.includes(name)) indexedDB.deleteDatabase(name);
  };
}

async function databaseNames(): Promise<string[]> {
  return (await indexedDB.databases().catch(() => [])).map(({ name }) => name!);
}
