// Times pagereel against other recorders. Options: --only <pattern>, --pages a,b, --from <folder>, --runs <n>.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { setUpProject } from '../scripts/set-up.js';

const text = (preset) => ({ type: 'string', default: preset });
const { values } = parseArgs({
  options: { only: text(''), pages: text('card,still,canvas'), from: text(), runs: text('1') },
});
await setUpProject('both');
const { findBrowser } = await import('../dist/driver/index.js');
const { Job } = await import('../dist/system/job.js');
const { measure } = await import('./measure.js');
const { beside, machine, measurePagereel, printHead, printRow, scratch, servePages } =
  await import('./setting.js');

const CLIP = { width: 1920, height: 1080, fps: 30, seconds: 4 };
const PEERS = {
  'puppeteer-core': '24.43.1',
  'puppeteer-capture': '1.45.0',
  timecut: '0.3.3',
  'web-video-creator': '0.0.34',
};
const [peers, output] = [beside('../.tools/peers'), join(scratch, 'out.mp4')];

const ours =
  (...flags) =>
  (url) =>
    measurePagereel(url, output, '-d', CLIP.seconds, ...flags);
const rival =
  (name, browser = 'chrome') =>
  async (url) => {
    if (name in PEERS) installPeers();
    const task = { ...CLIP, ...(await findBrowser({ browser }, new Job())), url, output, peers };
    return measure(process.execPath, [beside(`rivals/${name}.js`), JSON.stringify(task)], { cwd: scratch });
  };

const RECORDERS = {
  'pagereel, Chrome': ours('-b', 'chrome', '--preset', 'veryfast'),
  'pagereel, Chrome without Xvfb': async (url) => {
    process.env.PAGEREEL_CAPTURE_ROUTE = 'beginFrame';
    return RECORDERS['pagereel, Chrome'](url).finally(() => delete process.env.PAGEREEL_CAPTURE_ROUTE);
  },
  'Plain loop, Chrome': rival('plain-loop'),
  timecut: rival('timecut'),
  'puppeteer-capture': rival('puppeteer-capture'),
  'pagereel --draft, Chrome': ours('-b', 'chrome', '--draft'),
  'web-video-creator': rival('web-video-creator'),
  'pagereel, Firefox': ours('-b', 'firefox', '--preset', 'veryfast'),
  'Plain loop, Firefox': rival('plain-loop', 'firefox'),
  'ffmpeg alone': ffmpegAlone,
};
const RATIOS = {
  'Chrome against the fastest lossless peer': ['pagereel, Chrome', 'timecut', 'puppeteer-capture'],
  'Chrome against the plain loop': ['pagereel, Chrome', 'Plain loop, Chrome'],
  'Chrome against web-video-creator': ['pagereel, Chrome', 'web-video-creator'],
  '--draft against web-video-creator': ['pagereel --draft, Chrome', 'web-video-creator'],
  'Firefox against the fastest lossless peer': ['pagereel, Firefox', 'timecut', 'puppeteer-capture'],
  'Firefox against the plain loop': ['pagereel, Firefox', 'Plain loop, Firefox'],
};

const origin = await servePages(values.from);
const pages = values.pages.split(',');
const times = {};
console.log(
  `\n${machine}. Time, CPU and peak memory for ${CLIP.seconds * CLIP.fps} frames of 1080p; the median of ${values.runs}.\n`,
);
printHead('Recorder', ...pages);
const chosen = Object.entries(RECORDERS).filter(([name]) => new RegExp(values.only).test(name));
const byPage = [];
for (const page of pages)
  byPage.push(
    await medians(
      chosen.map(
        ([, record]) =>
          () =>
            checked(record, `${origin}/${page}.html`),
      ),
    ),
  );
for (const [row, [name]] of chosen.entries()) {
  const results = byPage.map((column) => column[row]);
  times[name] = results.map((result) => result?.seconds ?? NaN);
  printRow(
    name,
    ...results.map((result) =>
      result
        ? `${result.seconds.toFixed(1)} s, ${result.cpu.toFixed(1)} s, ${Math.round(result.megabytes)} MB`
        : 'failed',
    ),
  );
}
for (const [name, [own, ...others]] of Object.entries(RATIOS).filter(
  ([, [own, ...others]]) => times[own] && others.some((each) => times[each]),
))
  printRow(
    name,
    ...times[own].map(
      (seconds, page) =>
        `${(Math.min(...others.map((other) => times[other]?.[page] ?? Infinity)) / seconds).toFixed(1)}×`,
    ),
  );
const [short] = await medians([
  () => measurePagereel(`${origin}/${pages[0]}.html`, output, '-b', 'chrome', '-d', 1, '--size', '640x360'),
]);
console.log(`\nOne second of 640x360 in Chrome: ${short?.seconds.toFixed(2)} s`);

if (new RegExp(values.only).test('pagereel, other work')) {
  console.log();
  printHead('Other recordings', 'Time', 'CPU', 'Peak memory');
  const work = Object.entries(otherWork());
  for (const [index, result] of (await medians(work.map(([, run]) => run))).entries())
    printRow(
      work[index][0],
      ...(result
        ? [
            `${result.seconds.toFixed(1)} s`,
            `${result.cpu.toFixed(1)} s`,
            `${Math.round(result.megabytes)} MB`,
          ]
        : ['failed']),
    );
}

/** The other recordings to time: pages filled by a 1080p video of 6 s, and two scenes. */
function otherWork() {
  const source = ['-f', 'lavfi', '-i', 'testsrc2=1920x1080:30:d=6,noise=alls=6:allf=t+u,gblur=sigma=0.7'];
  const withVideo = (name, ...flags) => {
    const x264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p', ...flags];
    execFileSync('ffmpeg', ['-v', 'error', ...source, ...x264, join(scratch, `${name}.mp4`)]);
    const page = join(scratch, `${name}.html`);
    writeFileSync(page, `<body style="margin: 0"><video src="${name}.mp4" autoplay muted loop></video>`);
    return () => RECORDERS['pagereel, Chrome'](page);
  };
  const scene = (name, file) => () =>
    measurePagereel('run', beside(`../recordings/${name}.yaml`), '-o', join(scratch, file));
  return {
    'A page filled by a 1080p video': withVideo('ordinary'),
    'A page filled by a video in which every frame is a key frame': withVideo('key-frames', '-g', '1'),
    'tour.yaml to MP4': scene('tour', 'tour.mp4'),
    'tasks.yaml to GIF': scene('tasks', 'tasks.gif'),
  };
}

/** The recorders take turns, so that a change in the machine's speed affects all of them alike. */
async function medians(contenders) {
  const results = contenders.map(() => []);
  for (let round = 0; round < Number(values.runs); round++) {
    for (const [index, run] of contenders.entries()) {
      try {
        results[index]?.push(await run());
      } catch (error) {
        console.error(error.message);
        process.exitCode = 1;
        results[index] = undefined;
      }
    }
  }
  return results.map((runs) => runs?.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1]);
}

/** A time counts only if the whole clip was made. Some peers add or drop a frame or two. */
async function checked(record, url) {
  rmSync(output, { force: true });
  const result = await record(url);
  const probe = [
    '-v',
    'error',
    '-select_streams',
    'v',
    '-count_packets',
    '-show_streams',
    '-of',
    'json',
    output,
  ];
  const [{ width, height, nb_read_packets: frames }] = JSON.parse(execFileSync('ffprobe', probe)).streams;
  if (width !== CLIP.width || height !== CLIP.height || Math.abs(frames - CLIP.seconds * CLIP.fps) > 2)
    throw new Error(`The clip has ${frames} frames of ${width}x${height}.`);
  return result;
}

/** A lower bound for any recorder: the time to encode the same frames from existing PNG files. */
async function ffmpegAlone(url) {
  const frames = join(scratch, 'frames', '%03d.png');
  await measurePagereel(url, frames, '-d', CLIP.seconds);
  const x264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', '17', '-pix_fmt', 'yuv420p'];
  return measure('ffmpeg', ['-v', 'error', '-framerate', `${CLIP.fps}`, '-i', frames, ...x264, output]);
}

function installPeers() {
  if (Object.keys(PEERS).every((name) => existsSync(join(peers, 'node_modules', name)))) return;
  mkdirSync(peers, { recursive: true });
  writeFileSync(join(peers, 'package.json'), JSON.stringify({ private: true, dependencies: PEERS }));
  // The packages' install scripts would download browsers and ffmpeg.
  spawnSync('npm install --ignore-scripts --no-audit --no-fund --loglevel error', {
    cwd: peers,
    shell: true,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}
