import { open, realpath, stat } from 'node:fs/promises';
import { basename, dirname, extname, join, parse, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import { shellPath } from '../system/shell.js';
import { isInside, LOCAL_ORIGIN } from './local/files.js';
import { isSvg } from '../svg/index.js';

export interface Input {
  /** The URL that the browser loads. */
  url: URL;
  /** The input's name in messages. */
  label: string;
  /** The default name of outputs, without an extension. */
  name: string;
  local?: { file: string; root: string; isSvg: boolean };
}

/** A name with one of these endings is far more likely a mistyped file than a host. */
const FILE_ENDINGS =
  /\.(svgz?|x?html?|xml|ya?ml|json|txt|css|[cm]?js|php|png|jpe?g|gif|webp|apng|mp4|m4v|webm|mkv|mov|pdf)$/i;
const HOST =
  /^(localhost|\[[\da-f:]+\]|[\p{L}\d-]+(?:\.[\p{L}\d-]+)+|[a-z][\w-]+(?=:\d))(:\d+)?([/?#].*)?$/iu;

/** Works out what the user typed: a URL, a bare host, a file or a folder. */
export async function resolveInput(typed: string, root: string | undefined): Promise<Input> {
  const text = typed.trim();
  if (/^https?:/i.test(text)) return remoteInput(text);
  if (/^file:/i.test(text)) return localInput(...splitFileUrl(text), root);
  if (await exists(typed)) return localInput(typed, '', root);

  const [, path, suffix] = /^([^?#]+)([?#].*)$/s.exec(text) ?? [];
  if (path && suffix && (await exists(path))) return localInput(path, suffix, root);

  const [, host, port] = HOST.exec(text) ?? [];
  if (host && !FILE_ENDINGS.test(host)) {
    const isPlain =
      /^(localhost|.*\.localhost|[\d.]+|\[.*\])$/i.test(host) || (port !== undefined && port !== ':443');
    return remoteInput(`${isPlain ? 'http' : 'https'}://${text}`);
  }
  if (/^[a-z][a-z\d+.-]+:/i.test(text)) {
    throw new UsageError(
      `Cannot record "${withoutLoginAndQuery(text).slice(0, 80)}": the input must be an http, https or file URL, or a path.`,
    );
  }
  throw new UsageError(
    `There is no file "${typed.replace(/\?.*=.*/s, '?…')}". Check the path, or start a web address with https://.`,
  );
}

function remoteInput(text: string): Input {
  if (!URL.canParse(text))
    throw new UsageError(
      `"${withoutLoginAndQuery(text)}" is not a valid URL. Write it like https://example.com/page.`,
    );
  const url = new URL(text);
  const page = parse(url.pathname).name.replace(/^index$/, '');
  const name = [url.hostname, page]
    .filter(Boolean)
    .join('-')
    .replace(/[^\w.-]+/g, '-');
  return { url, label: labelOf(url.href), name: name.slice(0, 100) };
}

/** For text that may not parse as a URL, perhaps because of a character in its password. */
function withoutLoginAndQuery(text: string): string {
  return text.replace(/^(\w+:\/\/)?.*@/s, '$1').replace(/\?.*/s, '?…');
}

/** Shortens a URL for messages. Drops the password and query, which may be secret, and the local files' origin. */
export function labelOf(href: string): string {
  if (!URL.canParse(href)) return href.slice(0, 200);
  const { origin, pathname, protocol } = new URL(href);
  if (origin === 'null') return `${protocol}${pathname.slice(0, 40)}`;
  return `${origin === LOCAL_ORIGIN ? '' : origin}${pathname}`.slice(0, 200);
}

function splitFileUrl(text: string): [string, string] {
  try {
    const url = new URL(text);
    return [fileURLToPath(url), url.search + url.hash];
  } catch (error) {
    throw new UsageError(`"${text}" is not a valid file URL (${messageOf(error)}). Give the path instead.`);
  }
}

async function localInput(path: string, suffix: string, givenRoot: string | undefined): Promise<Input> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  if (isFolder && !(await exists(join(path, 'index.html')))) {
    throw new UsageError(`The folder "${path}" has no index.html. Name the file to record.`);
  }
  const label = isFolder ? join(path, 'index.html') : path;
  const head = await readHead(label);
  const file = await realpath(label);
  const svg = isSvg(label, head);
  if (!svg) refuseUnlessPage(label, head);

  const root = givenRoot === undefined ? dirname(file) : await readRoot(givenRoot, file, label);
  const segments = relative(root, file).split(sep).map(encodeURIComponent);
  // Serve a folder's page at "/", as a web server does, because client-side routers rely on that.
  if (isFolder && segments.at(-1) === 'index.html') segments[segments.length - 1] = '';
  const stem = basename(label, extname(label));
  const name = stem === 'index' ? basename(dirname(resolve(label))) || stem : stem;
  return {
    url: new URL(`${LOCAL_ORIGIN}/${segments.join('/')}${suffix}`),
    label,
    name,
    local: { file, root, isSvg: svg },
  };
}

async function readHead(path: string): Promise<Buffer> {
  try {
    if (!(await stat(path)).isFile()) throw new Error('it is not a regular file');
    const handle = await open(path);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(65_536)).finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw new UsageError(`There is no file "${path}". Check the path.`);
    throw new UsageError(`Cannot read "${path}": ${messageOf(error)}`);
  }
}

function refuseUnlessPage(path: string, head: Buffer): void {
  if (/\.ya?ml$/i.test(path))
    throw new UsageError(`"${path}" looks like a scene. Use: pagereel run ${shellPath(path)}`);
  if (head.length === 0) throw new UsageError(`"${path}" is empty, so there is nothing to record.`);
  const text = head.toString('latin1', 0, 2048).replaceAll('\0', '');
  const isPage = /\.x?html?$/i.test(path) || /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*</.test(text);
  if (!isPage)
    throw new UsageError(`"${path}" is neither HTML nor SVG. Give a page, a folder, an SVG or a URL.`);
}

async function readRoot(given: string, file: string, label: string): Promise<string> {
  const root = await realpath(given).catch(() => undefined);
  if (root === undefined || root === file || !isInside(root, file)) {
    throw new UsageError(`--root must be a folder that holds "${label}", got "${given}"`);
  }
  return root;
}

async function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    (error) => codeOf(error) === 'EACCES',
  );
}
