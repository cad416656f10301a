import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { UsageError } from './errors.js';

/**
 * Expands patterns such as `scenes/*.yaml`, because Windows' shells do not. URLs and files that exist stay as they are.
 * Both the patterns and the results start from `folder`.
 */
export async function expandPatterns(typed: string[], folder = '.'): Promise<string[]> {
  return (await Promise.all(typed.map((each) => expand(each, folder)))).flat();
}

async function expand(typed: string, folder: string): Promise<string[]> {
  if (!/[*?[{]/.test(typed) || /^[a-z][\w+.-]+:/i.test(typed) || existsSync(resolve(folder, typed)))
    return [typed];
  const { glob } = await import('tinyglobby');
  const withSlashes = process.platform === 'win32' ? typed.replaceAll('\\', '/') : typed;
  // These are ordinary in names, as in "Program Files (x86)", and mean nothing to a shell's patterns.
  const pattern = withSlashes.replace(/[()|+@]|(?<!\[)!/g, '\\$&');
  const found = await glob(pattern, {
    cwd: folder,
    onlyFiles: false,
    expandDirectories: false,
    absolute: isAbsolute(typed),
  });
  if (found.length > 0) return found.map((path) => path.replace(/(?<=.)\/$/, '')).sort();
  // The other signs also occur in inputs such as "page.html?id=1" and "[::1]:3000".
  if (/^[^?#]*\*/.test(typed)) throw new UsageError(`No file matches "${typed}". Check the pattern.`);
  return [typed];
}
