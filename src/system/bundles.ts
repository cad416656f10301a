import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const sources = new Map<string, string>();

export function bundlePath(name: string): string {
  return fileURLToPath(new URL(`../bundles/${name}.js`, import.meta.url));
}

/** The built form of code that runs in a browser. `scripts/build.js` has the names. */
export function bundle(name: string): string {
  if (!sources.has(name)) sources.set(name, readFileSync(bundlePath(name), 'utf8'));
  return sources.get(name)!;
}
