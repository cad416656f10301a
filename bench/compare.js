// Compares pages from npm in two browsers, with and without planted differences. Options: --only, --browsers.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { setUpProject } from '../scripts/set-up.js';
import { PAGES, PLANTS, plantScript, REALLY_DIFFERENT, UNTOUCHED_FRAMES, VERSIONS } from './real-pages.js';

const { values } = parseArgs({
  options: { only: { type: 'string', default: '' }, browsers: { type: 'string', default: 'chrome,firefox' } },
});
await setUpProject('both');
const { compare } = await import('../dist/index.js');
const { beside, printHead, printRow } = await import('./setting.js');

const FPS = 4;
const folder = beside('../.tools/pages');
const root = join(folder, 'node_modules');
if (!Object.keys(VERSIONS).every((name) => existsSync(join(root, name)))) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies: VERSIONS }));
  spawnSync('npm install --ignore-scripts --legacy-peer-deps --no-audit --no-fund', {
    cwd: folder,
    shell: true,
    stdio: 'inherit',
  });
}

// Hide remote images: they are blocked, and browsers really do draw a broken image differently.
const inject = join(folder, 'no-remote-pictures.css');
writeFileSync(inject, 'img[src^="http"], img[src^="//"] { display: none !important }');

const totals = { pages: 0, alarms: 0, planted: 0, caught: 0 };
printHead('Page', 'Untouched', 'Missed');
for (const page of PAGES.filter((each) => new RegExp(values.only).test(each))) {
  const { frames, ranges, warnings } = await compare({
    input: join(root, page),
    root,
    out: join(folder, 'reports', page.replace(/\W+/g, '-')),
    browsers: values.browsers,
    size: '1280x720',
    fps: FPS,
    duration: (UNTOUCHED_FRAMES + 2 * PLANTS.length - 1) / FPS,
    // Blocks remote hosts without matching pagereel.localhost, which serves the local files.
    block: ['https://**', 'http://*.*.*/**', 'http://*.com/**'],
    inject,
    onFrame: plantScript(values.browsers.split(',')[1]),
  });
  const alarms = ranges.filter(({ firstFrame }) => firstFrame < UNTOUCHED_FRAMES);
  const planted = PLANTS.filter((name) => !warnings.some((text) => text.includes(`no place for ${name}`)));
  const missed = planted.filter((name) => {
    const frame = UNTOUCHED_FRAMES + 2 * PLANTS.indexOf(name);
    return frames[frame].difference <= frames[frame - 1].difference;
  });
  if (!(page in REALLY_DIFFERENT)) {
    totals.pages++;
    totals.alarms += Math.sign(alarms.length);
  }
  totals.planted += planted.length;
  totals.caught += planted.length - missed.length;
  const [{ element, cause, region } = {}] = alarms;
  printRow(
    page,
    element === undefined
      ? 'match'
      : `${alarms.length} ranges: ${element?.slice(-40)} ${Object.values(region)} ${cause?.property ?? cause?.kind ?? ''} ${cause?.values.join(' / ') ?? ''}`,
    missed.join(', '),
  );
}
console.log(
  `\nFalse alarms: ${totals.alarms} of ${totals.pages} pages. Caught: ${totals.caught} of ${totals.planted} planted differences.`,
);
