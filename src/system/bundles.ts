import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This code is two folders below the package's root, both as a module and inside the command's bundle. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));

const sources = new Map<string, string>();

export function bundlePath(name: string): string {
  return join(PACKAGE_ROOT, 'dist/bundles', `${name}.js`);
}

/** The bundled source of code that runs in a browser. `scripts/build.js` lists the names. */
export function bundle(name: string): string {
  if (!sources.has(name)) sources.set(name, readFileSync(bundlePath(name), 'utf8'));
  return sources.get(name)!;
}

export function packageManifest(): { version: string; description: string } {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as ReturnType<
    typeof packageManifest
  >;
}
