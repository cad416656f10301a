import { realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import type { Job } from '../../system/job.js';
import { refusal, replyWith, type Exchange, type Reply } from '../exchange.js';
import { fileReply } from './file-reply.js';

/** The origin of local files. Browsers treat it as secure, and it has no port that could change between runs. */
export const LOCAL_ORIGIN = 'http://pagereel.localhost';

export function isInside(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return !isAbsolute(steps) && steps.split(sep)[0] !== '..';
}

/** Serves `input` and the files under `root`, except hidden files and links that lead outside `root`. */
export async function localReply(
  { url, request }: Exchange,
  root: string,
  input: string,
  job: Job,
): Promise<Reply> {
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return refusal(405, 'local files can only be read');
  const path = pathFor(url, root);
  if (path) job.uses(url.pathname.endsWith('/') ? join(path, 'index.html') : path);
  let file = path && (await realpath(path).catch(() => undefined));
  if (file && (await stat(file)).isDirectory()) {
    if (!url.pathname.endsWith('/'))
      return replyWith(301, 'text/plain', '', { location: `${url.origin}${url.pathname}/${url.search}` });
    file = await realpath(join(file, 'index.html')).catch(() => undefined);
  }
  if (!path || !file) return refusal(404, 'no such file in the served folder; --root chooses the folder');
  if (file === input) return fileReply(request, file, /\.xhtml$/i.test(file) ? undefined : 'text/html');

  if (!isInside(root, file))
    return refusal(403, 'a link that leads out of the served folder; --root chooses the folder');
  const isHidden = [path, file].some((each) => relative(root, each).split(sep).some(isHiddenName));
  if (isHidden) return refusal(403, 'hidden files are not served');
  if (!(await stat(file)).isFile()) return refusal(403, 'not a regular file');
  return fileReply(request, file);
}

function pathFor({ pathname }: URL, root: string): string | undefined {
  try {
    const segments = pathname.split('/').map(decodeURIComponent);
    const separators = process.platform === 'win32' ? /[/\\:\0]/ : /[/\0]/;
    return segments.some((name) => name === '..' || separators.test(name))
      ? undefined
      : join(root, ...segments);
  } catch {
    return undefined;
  }
}

function isHiddenName(name: string): boolean {
  // pnpm keeps every package in `.pnpm`, and links to it.
  return name.startsWith('.') && name !== '.pnpm';
}
