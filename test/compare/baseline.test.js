import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { readManifest } from '../../dist/compare/baseline/format.js';
import { StoredSide } from '../../dist/compare/baseline/stored-side.js';
import { Job } from '../../dist/system/job.js';
import { compare } from '../support/api.js';
import { BROWSERS, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { contentsOf, FAULTS, faultsPage, firstFrames, SHORT } from './pages.js';

const [browser] = BROWSERS;
const CLOCK = `<div style="top: 210px" id="now"></div><script>now.textContent = new Date().toString() + Date.now()</script>`;
const advert = (width) =>
  `<div id="advert" style="top: 130px; width: ${width}px; height: 9px; background: gold; box-shadow: 0 0 6px #000"></div>`;

test('a baseline', async (t) => {
  const routes = { '/': faultsPage(false) + CLOCK + advert(200) };
  const { origin } = await serve(t, routes);
  const cwd = folderWith(t, { 'kept/notes.txt': 'mine' });
  const secrets = ['--header', 'X-Key: hunter2', '--cookie', 'id=hunter2'];
  const run = (more = [], env) =>
    pagereel(
      [
        'compare',
        origin,
        '--baseline',
        'kept',
        '--out',
        'out',
        '--ignore',
        '#advert',
        ...SHORT,
        ...secrets,
        ...more,
      ],
      { cwd, env },
    );
  const manifestPath = join(cwd, 'kept/baseline.json');

  const made = await run(['-b', browser, '--update-baseline'], { TZ: 'Asia/Tokyo' });
  assert.equal(made.code, 0, made.stderr);
  const stored = contentsOf(join(cwd, 'kept'));
  const manifest = readFileSync(manifestPath, 'utf8');
  const edit = (changes) =>
    writeFileSync(manifestPath, JSON.stringify({ ...JSON.parse(manifest), ...changes }));
  assert.deepEqual(Object.keys(stored).sort(), ['baseline.frames', 'baseline.json', 'notes.txt']);
  assert.doesNotMatch(manifest, /hunter2/);
  assert.ok(readFileSync(join(cwd, 'kept/baseline.frames')).length < 30_000);

  await t.test('keeps its date, zone, browser and ignored boxes, and loses no pixel', async () => {
    routes['/'] = faultsPage(false) + CLOCK + advert(50);
    const { code, stderr } = await run([], { TZ: 'Europe/Paris' });
    assert.equal(code, 0, stderr);
    assert.doesNotMatch(readFileSync(join(cwd, 'out/report.json'), 'utf8'), /hunter2/);
  });

  await t.test('shows each fault at its first frame', async () => {
    routes['/'] = faultsPage(true) + CLOCK + advert(50);
    const { code, stdout } = await run(['--json']);
    assert.equal(code, 3);
    assert.deepEqual(Object.values(firstFrames(JSON.parse(stdout))).sort(), Object.values(FAULTS).sort());
  });

  await t.test('explains other options and another browser', async () => {
    const other = browser === 'chrome' ? 'firefox' : 'chrome';
    const { code, stderr } = await run(['--fps', 25, '--date', '2030-01-01', '-b', other]);
    assert.equal(code, 2);
    for (const line of [/--fps: 10 in the baseline, 25 now/, /--date: /, /--browser: /])
      assert.match(stderr, line);
    edit({ browserVersion: '1.0' });
    const older = await run();
    assert.equal(older.code, 2);
    assert.match(older.stderr, /error: The baseline was made with \w+ 1\.0 /);
  });

  await t.test('is refused if it is newer or damaged', async () => {
    for (const [changes, more, message] of [
      [{ version: 3 }, [], /format version 3.*Upgrade/],
      [{ version: 3 }, ['--update-baseline'], /format version 3.*Upgrade/],
      [{ sha256: '0' }, [], /damaged/],
      [{ frames: 0 }, [], /damaged/],
      [{ format: 'other' }, ['--update-baseline'], /in the way/],
    ]) {
      edit(changes);
      const { code, stderr } = await run(more);
      assert.equal(code, 2);
      assert.match(stderr, message);
    }
    writeFileSync(manifestPath, manifest);
  });

  await t.test('survives an update that fails', async () => {
    const { code } = await run(['--update-baseline', '--on-frame', 'if (frame === 3) throw new Error("no")']);
    assert.equal(code, 1);
    assert.deepEqual(contentsOf(join(cwd, 'kept')), stored);
  });
});

test('the advice for a baseline with merge conflicts, or with a part missing, can be followed', async (t) => {
  const folder = folderWith(t, { 'page.html': 'Page' });
  const [input, baseline, out] = ['page.html', 'kept', 'out'].map((name) => join(folder, name));
  const options = { input, baseline, out, browser, size: '80x40', fps: 5, duration: 0.2 };
  cpSync(fileURLToPath(new URL('baseline-v1', import.meta.url)), baseline, { recursive: true });
  const path = join(baseline, 'baseline.json');
  const conflicted = readFileSync(path, 'utf8').replace(
    /.*"sha256".*\n/,
    '<<<<<<< HEAD\n$&=======\n$&>>>>>>> other\n',
  );

  rmSync(path);
  await assert.rejects(compare(options), /baseline.json is missing.* move baseline.frames away/);
  writeFileSync(path, '');
  await assert.rejects(compare(options), /move baseline.json and baseline.frames away/);
  writeFileSync(path, conflicted);
  await assert.rejects(compare(options), /has merge conflicts.*--update-baseline/);
  await compare({ ...options, updateBaseline: true });
  assert.equal((await readManifest(baseline)).width, 80);
});

test('opens a baseline of format version 1', async (t) => {
  const folder = folderWith(t);
  cpSync(fileURLToPath(new URL('baseline-v1', import.meta.url)), folder, { recursive: true });
  const job = new Job();
  const side = await StoredSide.open(folder, await readManifest(folder), [], job);
  const reds = [];
  for (let frame; (frame = await side.next());) reds.push([frame.raster.data[0], frame.raster.data.at(-4)]);
  await job.end();
  assert.deepEqual(reds, [
    [10, 255],
    [10, 255],
    [20, 255],
  ]);
});

test('a scene passes its baseline of version 1, which holds its looks', async (t) => {
  if (!BROWSERS.includes('chrome')) return t.skip('the baseline is from Chrome');
  const cwd = folderWith(t);
  cpSync(fileURLToPath(new URL('scene-v1', import.meta.url)), cwd, { recursive: true });
  const { code, stderr } = await pagereel(['compare', 'scene.yaml', '--baseline', 'baseline'], { cwd });
  assert.equal(code, 0, stderr);
});

test('a new baseline holds the page alone, so no look can fail it', async (t) => {
  const page = (colour) => `<button onclick="this.style.background = '${colour}'">Save</button>`;
  const folder = folderWith(t, { 'a.html': page('red'), 'b.html': page('blue') });
  const [input, other, baseline, out] = ['a.html', 'b.html', 'kept', 'out'].map((name) => join(folder, name));
  const plain = {
    input,
    baseline,
    out,
    browser,
    size: '200x100',
    fps: 5,
    steps: [{ click: 'Save' }, { zoom: 2 }],
  };
  const looks = {
    ...{ frame: true, keys: true, zoom: 'auto', theme: { cursor: { size: 60 } } },
    steps: [{ caption: 'One' }, { click: 'Save' }, { zoom: 3 }, { caption: 'Two' }],
  };
  const { sides } = await compare({ ...plain, ...looks, updateBaseline: true });
  assert.deepEqual([sides[0].width, sides[0].height, (await readManifest(baseline)).version], [200, 100, 2]);
  assert.equal((await compare({ ...plain, cursor: false })).passed, true);
  assert.equal((await compare({ ...plain, ...looks, input: other })).passed, false);
  await assert.rejects(compare({ ...plain, steps: [{ hover: 'Save' }] }), /the scene's steps/);
});

test(
  'Firefox draws for a baseline as it did when that was stored',
  { skip: !BROWSERS.includes('firefox') && 'it needs Firefox' },
  async (t) => {
    // Each frame differs too little from the last for Firefox to draw it again unasked.
    const folder = folderWith(t, {
      'index.html': `<style>@keyframes rise { from { scale: 1 0.9991 } }</style><body style="margin: 0">
        <div style="width: 30px; height: 400px; border-radius: 6px; background: linear-gradient(#6366f1, #ec4899);
          transform-origin: bottom; animation: rise 1s linear both"></div>`,
    });
    const [baseline, out] = [join(folder, 'kept'), join(folder, 'out')];
    const options = { input: folder, baseline, browser: 'firefox', size: '64x400', duration: 0.9, fps: 10 };
    await compare({ ...options, updateBaseline: true });
    assert.equal((await compare({ ...options, out })).passed, true);

    const { redrawsTiles, ...older } = await readManifest(baseline);
    assert.equal(redrawsTiles, true);
    writeFileSync(join(baseline, 'baseline.json'), JSON.stringify(older));
    assert.equal((await compare({ ...options, out })).passed, false);
    assert.equal((await pagereel(['accept', out, '--baseline', baseline])).code, 0);
    assert.equal((await readManifest(baseline)).redrawsTiles, undefined);
  },
);
