/** Every other table of browsers is a `Record<BrowserName, …>`, so that the compiler finds those that lack one. */
export const BROWSER_TITLES = { chrome: 'Chrome', firefox: 'Firefox', webkit: 'WebKit' } as const;

export type BrowserName = keyof typeof BROWSER_TITLES;

/** In order of preference. */
export const BROWSER_NAMES = Object.keys(BROWSER_TITLES) as BrowserName[];
