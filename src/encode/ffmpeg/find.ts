import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import which from 'which';
import { UsageError } from '../../system/errors.js';
import { askProgram } from '../../system/run.js';

const OLDEST = { major: 4, minor: 4 };
const PROBE_TIMEOUT_MS = 30_000;
const INSTALL_HINT = 'Run "pagereel doctor --install", or name another with --ffmpeg-path.';

export interface Ffmpeg {
  path: string;
  version: string;
  encoders: Set<string>;
}

/** Runs ffmpeg once, which gives both its version (in the banner) and its encoders. */
export async function findFfmpeg(given?: string, signal?: AbortSignal): Promise<Ffmpeg> {
  const path = await locate(given);
  const { succeeded, how, stdout, stderr } = await askProgram(path, ['-encoders'], {
    signal,
    timeoutMs: PROBE_TIMEOUT_MS,
  });
  const listing = stdout.toString();
  const version = /ffmpeg version (\S+)/.exec(stderr + listing)?.[1];
  if (!succeeded || version === undefined) {
    const lastLine = stderr.trim().split('\n').at(-1);
    const reason = succeeded ? 'printed no ffmpeg version' : `${how}${lastLine ? ` (${lastLine})` : ''}`;
    throw new UsageError(`"${path}" is not a working ffmpeg: it ${reason}. ${INSTALL_HINT}`);
  }
  if (isTooOld(version)) {
    const needed = `${OLDEST.major}.${OLDEST.minor} or newer is needed`;
    throw new UsageError(`"${path}" is ffmpeg ${version}, but ${needed}. ${INSTALL_HINT}`);
  }
  return { path, version, encoders: new Set(listing.match(/(?<=^ [VA][A-Z.]{5} )\w\S*/gm)) };
}

/** Tells the user how to get an ffmpeg with more encoders. */
export function fullerFfmpegHint({ path }: Ffmpeg): string {
  // Homebrew does not put `ffmpeg-full` on the PATH.
  return /\/Cellar\/ffmpeg\//.test(realpathSync(path))
    ? 'Run "brew install ffmpeg-full", and pass --ffmpeg-path "$(brew --prefix ffmpeg-full)/bin/ffmpeg".'
    : 'Install an ffmpeg that has it, and name that with --ffmpeg-path.';
}

async function locate(given: string | undefined): Promise<string> {
  const found =
    given === undefined
      ? await which('ffmpeg', {
          nothrow: true,
          path: [process.env.PATH ?? '', ...usualFolders()].join(delimiter),
        })
      : ((await which(given, { nothrow: true })) ??
        (await which(resolve(given), { nothrow: true })) ??
        (await which(resolve(given, 'ffmpeg'), { nothrow: true })));
  if (found !== null) return resolve(found);
  const problem = given === undefined ? 'ffmpeg was not found' : `--ffmpeg-path "${given}" is not a program`;
  throw new UsageError(`${problem}. ${INSTALL_HINT}`);
}

function usualFolders(): string[] {
  if (process.platform !== 'win32') {
    return [
      '/usr/bin',
      '/usr/local/bin',
      '/opt/homebrew/bin',
      '/opt/local/bin',
      '/snap/bin',
      '/home/linuxbrew/.linuxbrew/bin',
    ];
  }
  const { LOCALAPPDATA = join(homedir(), 'AppData', 'Local'), ProgramData = 'C:\\ProgramData' } = process.env;
  return [
    join(LOCALAPPDATA, 'Microsoft', 'WinGet', 'Links'),
    join(ProgramData, 'chocolatey', 'bin'),
    join(homedir(), 'scoop', 'shims'),
    'C:\\ffmpeg\\bin',
  ];
}

/** A build from git has no version number, and is assumed to be new enough. */
function isTooOld(version: string): boolean {
  const [, major, minor] = (/^n?(\d+)\.(\d+)/.exec(version) ?? []).map(Number);
  if (major === undefined || minor === undefined) return false;
  return major < OLDEST.major || (major === OLDEST.major && minor < OLDEST.minor);
}
