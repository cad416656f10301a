import { readFileSync, realpathSync, statSync } from 'node:fs';

const LARGEST_LAUNCHER_BYTES = 8000;

/** The name of the snap, if the program is a snap or one of Ubuntu's launcher scripts for a snap. */
export function snapOf(path: string): string | undefined {
  const inPath = [path, realpathSync(path)]
    .map((each) => /\/snap\/(?:bin\/([a-z\d-]+)[^/]*$|([a-z\d-]+)\/(?:current|x?\d+)\/)/.exec(each))
    .find(Boolean);
  const script = statSync(path).size <= LARGEST_LAUNCHER_BYTES ? readFileSync(path, 'latin1') : '';
  const name = inPath?.[1] ?? inPath?.[2] ?? /^\s*exec\s+\S*\/snap\/bin\/([a-z\d-]+)/m.exec(script)?.[1];
  // These commands are aliases of the browsers' snaps.
  return { geckodriver: 'firefox', chromedriver: 'chromium' }[name ?? ''] ?? name;
}
