import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { frames } from './api.js';

/** `BROWSERS=firefox npm test` runs one browser. */
export const BROWSERS = process.env.BROWSERS?.split(',') ?? ['chrome', 'firefox'];

/** Far above what a test takes on a loaded machine. It only ends one that hangs. */
const TEST_LIMIT_MS = 5 * 60_000;

export function inBrowsers(name, body) {
  for (const browser of BROWSERS)
    test(`${name} (${browser})`, { timeout: TEST_LIMIT_MS }, (t) => body(t, browser));
}

function picture(data, width, height) {
  return {
    data,
    width,
    height,
    at: (x, y) => [...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4)],
  };
}

/** Runs `frames()` and decodes what it yields. */
export async function capture(options) {
  const pictures = [];
  const warnings = [];
  for await (const { png, width, height } of frames({
    ...options,
    onWarning: (text) => warnings.push(text),
  })) {
    pictures.push(picture(await sharp(png).ensureAlpha().raw().toBuffer(), width, height));
  }
  return { pictures, warnings };
}

export function ffmpeg(args, input) {
  return execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { input, maxBuffer: 2 ** 30 });
}

export function probe(file) {
  return JSON.parse(execFileSync('ffprobe', ['-v', 'error', '-show_streams', '-of', 'json', file])).streams;
}

/** Every frame of a video. */
export function decodeVideo(file) {
  const { width, height } = probe(file)[0];
  const raw = ffmpeg([
    '-i',
    file,
    '-sws_flags',
    'accurate_rnd+full_chroma_int',
    '-pix_fmt',
    'rgba',
    '-f',
    'rawvideo',
    '-',
  ]);
  const size = width * height * 4;
  return Array.from({ length: raw.length / size }, (_, n) =>
    picture(raw.subarray(n * size, (n + 1) * size), width, height),
  );
}

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the command. The promise carries the process as `child`, and `printed(pattern)` to wait on its messages. */
export function pagereel(args, { env, ...options } = {}) {
  const child = spawn(process.execPath, [CLI, ...args.map(String)], {
    ...options,
    env: { ...process.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = once(child, 'close').then(([code]) => ({ code, ...output }));
  const printed = (pattern) =>
    Promise.race([
      done,
      new Promise((resolve) => child.stderr.on('data', () => pattern.test(output.stderr) && resolve())),
    ]);
  return Object.assign(done, { child, printed });
}
