import { readFileSync, statSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { normalize, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writtenBy, type Request } from '../play/request.js';
import type { ReadStep } from '../play/steps/index.js';
import { mapStrings } from '../options/plain-data.js';
import { isTemporary } from '../system/temporary.js';
import type { ProjectFiles } from './files.js';

/** These say where and how fast a clip is made, and not what it shows. The programs count by their versions. */
const NOT_OF_CLIP = new Set([
  'workers',
  'grid',
  'proxyHost',
  'timeout',
  'browserPath',
  'driverPath',
  'ffmpegPath',
  'noSandbox',
]);
/** Elsewhere, a text such as `de` or `docs` is a folder's name only by chance. */
const FOLDER_KEYS = ['input', 'root', 'page', 'folder'];
const LONGEST_PATH = 1024;

/** All of a request that shapes its clip, in a form that is the same in every copy of the project. */
export interface Recipe {
  text: string;
  /** The files and folders that it names. */
  files: string[];
}

/**
 * Any text in a request that is the path of a file is taken to mean that file. So a new key or step needs no
 * code here, and a wrong guess only makes a clip depend on more.
 */
export function recipeOf(request: Request, files: ProjectFiles): Recipe {
  const {
    file: _file,
    failurePicture: _picture,
    notices: _notices,
    secrets: _secrets,
    alt: _alt,
    ...rest
  } = request;
  const shaping = {
    ...rest,
    settings: Object.fromEntries(Object.entries(request.settings).filter(([name]) => !NOT_OF_CLIP.has(name))),
    setup: request.setup.map(withoutPlace),
    steps: request.steps.map(withoutPlace),
  };
  const written = new Set(writtenBy(request));
  const named = new Set<string>();
  const folders = new Set(['.']);
  mapStrings(shaping, (text, path) => (path.at(-1) === 'folder' && folders.add(text), text));

  const portable = mapStrings(shaping, (text, path) => {
    if (written.has(text)) return files.nameOf(text);
    const [file, suffix] = fileIn(text, FOLDER_KEYS.includes(String(path.at(-1)))) ?? [];
    // A trace's mocks are put into a file with a new name each time.
    if (file && isTemporary(file)) return createHash('sha256').update(readFileSync(file)).digest('hex');
    if (file) {
      named.add(files.nameOf(file));
      // Two spellings may be two texts that are typed into a page. A scene's own paths have been normalised.
      return normalize(file) === file ? JSON.stringify([files.nameOf(file), suffix]) : text;
    }
    // What a `server` or `before` command does shows in the page's files and answers.
    if (!['setup', 'steps', 'server', 'before'].includes(String(path[0])))
      for (const each of filesAmongWords(text, [...folders])) named.add(files.nameOf(each));
    return text;
  });
  return { text: JSON.stringify(portable, withPatterns), files: [...named] };
}

/** Moving a step to another line changes nothing. */
function withoutPlace(step: ReadStep): object {
  const { place: _place, path: _path, label: _label, unitWarning: _unit, ...rest } = step;
  return rest;
}

/** The file or folder that `text` names, and the query that follows it. */
function fileIn(text: string, mayBeFolder: boolean): [string, string] | undefined {
  const [, path = '', suffix = ''] = /^([^?#]*)(.*)$/s.exec(text)!;
  if (isThere(text, mayBeFolder)) return [text, ''];
  const file = /^file:/i.test(path) ? attempt(() => fileURLToPath(path)) : path;
  return file && isThere(file, mayBeFolder) ? [file, suffix] : undefined;
}

function isThere(path: string, mayBeFolder = false): boolean {
  const found =
    path.length > LONGEST_PATH ? undefined : attempt(() => statSync(path, { throwIfNoEntry: false }));
  return found !== undefined && (found.isFile() || (mayBeFolder && found.isDirectory()));
}

/** Most text is no path at all. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** As in `--model voice.onnx` or `subtitles=words.srt`. */
function filesAmongWords(text: string, folders: string[]): string[] {
  const words = text.length > LONGEST_PATH ? [] : [text, ...text.split(/[\s"'=,:;]+/)];
  return words
    .filter((word) => /\.\w+$/.test(word))
    .flatMap((word) => folders.map((folder) => resolve(folder, word)))
    .filter((path) => isThere(path));
}

function withPatterns(_key: string, value: unknown): unknown {
  return value instanceof RegExp ? String(value) : value;
}
