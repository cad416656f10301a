// Times a demo of 20 s beside ffmpeg alone and Playwright's video, and again after a caption has changed.
// Options: --scene <file> for another scene with a caption, --browser <name>, --only <pattern>.
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import which from 'which';
import { setUpProject } from '../scripts/set-up.js';

const text = (preset) => ({ type: 'string', default: preset });
const { values } = parseArgs({ options: { scene: text(), browser: text('chrome'), only: text('') } });
await setUpProject('both');
const { findBrowser } = await import('../dist/driver/index.js');
const { Job } = await import('../dist/system/job.js');
const { measure } = await import('./measure.js');
const { beside, machine, measurePagereel, printHead, printRow, scratch } = await import('./setting.js');

/** As the scrubber does. */
const POLL_MS = 150;
const given = values.scene ?? beside('pages/bookings.yaml');
cpSync(dirname(given), scratch, { recursive: true });
const [scene, film] = [join(scratch, basename(given)), join(scratch, 'demo.mp4')];
const browser = ['-b', values.browser];

const WORK = {
  pagereel: () => measurePagereel('run', scene, '-o', film, ...browser),
  'ffmpeg alone': ffmpegAlone,
  ...(values.scene === undefined && { "Playwright's video": playwright }),
  'A new caption, with --watch': watching,
  'A new caption, in the preview': previewing,
};
console.log(`\n${machine}, ${values.browser}.\n`);
printHead('Work', 'Time', 'CPU', 'Peak memory');
for (const [name, work] of Object.entries(WORK).filter(([name]) => new RegExp(values.only).test(name))) {
  const { seconds, cpu, megabytes, first } = await work();
  const time = `${seconds.toFixed(1)} s${first ? `, after ${first.toFixed(1)} s the first time` : ''}`;
  printRow(name, time, cpu ? `${cpu.toFixed(1)} s` : '', megabytes ? `${Math.round(megabytes)} MB` : '');
}

/** Encodes the finished film again, with pagereel's settings. Its frames need no conversion, so no recorder can do less. */
function ffmpegAlone() {
  const x264 = ['-c:v', 'libx264', '-preset', 'faster', '-crf', '17', '-pix_fmt', 'yuv420p'];
  return measure('ffmpeg', ['-v', 'error', '-i', film, ...x264, join(scratch, 'again.mp4')]);
}

/** Playwright would download an ffmpeg of its own, so it gets a link to the installed one. */
async function playwright() {
  const core = dirname(createRequire(import.meta.url).resolve('playwright-core/package.json'));
  const { browsers } = JSON.parse(readFileSync(join(core, 'browsers.json')));
  const folder = join(scratch, `ffmpeg-${browsers.find(({ name }) => name === 'ffmpeg').revision}`);
  mkdirSync(folder);
  symlinkSync(await which('ffmpeg'), join(folder, 'ffmpeg-linux'));
  const { browserPath } = await findBrowser({ browser: 'chrome' }, new Job());
  const url = pathToFileURL(join(scratch, 'bookings.html'));
  const task = JSON.stringify({ browserPath, url, output: 'playwright.webm' });
  const options = { cwd: scratch, env: { PLAYWRIGHT_BROWSERS_PATH: scratch } };
  return measure(process.execPath, [beside('rivals/playwright.js'), task], options);
}

function watching() {
  return whileRunning(['run', scene, '--watch', '-o', film], async (printed) => {
    const first = await secondsOf(() => printed(/Watching/));
    return { first, seconds: await secondsOf(() => (changeCaption(), printed(/Watching/))) };
  });
}

/** From the save until a frame near the end has been fetched. The slowest of three. */
function previewing() {
  return whileRunning(['preview', scene], async (printed) => {
    const [url] = await printed(/http:\S+/);
    const show = async (version) => {
      let state;
      do {
        await sleep(POLL_MS);
        state = await (await fetch(`${url}state`)).json();
      } while (state.version < version || !state.scene.isDone);
      const answer = await fetch(`${url}frames/${version}/${Math.round(0.75 * state.scene.total)}`);
      if (!answer.ok || state.notes.length > 0) throw new Error(`The preview failed. ${state.notes}`);
      await answer.arrayBuffer();
    };
    const [first, times] = [await secondsOf(() => show(1)), []];
    for (const version of [2, 3, 4]) times.push(await secondsOf(() => (changeCaption(), show(version))));
    return { first, seconds: Math.max(...times) };
  });
}

function changeCaption() {
  writeFileSync(scene, readFileSync(scene, 'utf8').replaceAll('caption: ', 'caption: So, '));
}

async function secondsOf(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** `work` gets a function that waits until the command prints something. */
async function whileRunning(args, work) {
  const child = spawn(process.execPath, [beside('../dist/cli/main.js'), ...args, ...browser], {
    cwd: scratch,
  });
  const pieces = on(child.stderr.setEncoding('utf8'), 'data', { close: ['close'] });
  const printed = async (pattern) => {
    for (let all = ''; ;) {
      const { value, done } = await pieces.next();
      if (done || /^Error/im.test((all += value))) throw new Error(all);
      if (pattern.test(all)) return pattern.exec(all);
    }
  };
  try {
    return await work(printed);
  } finally {
    child.kill('SIGINT');
    await once(child, 'close');
  }
}
