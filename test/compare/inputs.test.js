import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { compare, UsageError } from '../support/api.js';
import { BROWSERS, decodeVideo, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { contentsOf, FAULTS, faultsPage, firstFrames, SHORT } from './pages.js';

const [browser] = BROWSERS;
const svg = (width, seconds) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="20"><rect width="8" height="8"><animate attributeName="x" to="${seconds * 10}" dur="${seconds}s" repeatCount="indefinite"/></rect></svg>`;

test('finds each planted fault at its first frame, and names its element', async (t) => {
  const cwd = folderWith(t, {
    'good.html': faultsPage(false),
    'bad.html': faultsPage(true),
    'out/notes.txt': 'mine',
  });
  const args = ['compare', 'good.html', 'bad.html', '-b', browser, '--out', 'out', ...SHORT];
  const { code, stdout, stderr } = await pagereel([...args, '--json'], { cwd });
  assert.equal(code, 3, stderr);
  const { outputs, ...report } = JSON.parse(stdout);
  assert.deepEqual(JSON.parse(readFileSync(join(cwd, 'out/report.json'))), report);
  assert.deepEqual([report.version, report.passed, report.firstDifference], [1, false, 3]);
  assert.deepEqual(report.frames[2], { index: 2, time: 0.2, difference: 0 });
  assert.equal(report.frames[3].difference, 64 / (480 * 240));
  assert.deepEqual(firstFrames(report), FAULTS);
  assert.deepEqual(report.ranges.find(({ element }) => element === 'div#icon').region, {
    x: 20,
    y: 20,
    width: 8,
    height: 8,
  });
  assert.deepEqual(
    report.ranges
      .filter(({ shift }) => shift)
      .map(({ element, lastFrame, shift }) => [element, lastFrame, shift]),
    [['div#late', 14, { frames: 2, seconds: 0.2 }]],
  );
  assert.match(stderr, /div#late, .*bad\.html is 2 frames \(200 ms\) late/);

  const video = decodeVideo(join(cwd, outputs[2].path));
  assert.equal(video.length, 20);
  const isIconDark = (frame, panel) => video[frame].at(8 + panel * 488 + 24, 36 + 24)[1] < 100;
  assert.deepEqual(
    [0, 1, 2].map((panel) => isIconDark(2, panel)),
    [true, true, false],
  );
  assert.deepEqual(
    [0, 1, 2].map((panel) => isIconDark(3, panel)),
    [true, false, true],
  );

  await t.test(
    'an interrupted run leaves the report as it was',
    { skip: process.platform === 'win32' },
    async () => {
      const before = contentsOf(cwd);
      const run = pagereel([...args, '--duration', 600], { cwd });
      await run.printed(/frame 1\//);
      run.child.kill('SIGINT');
      assert.equal((await run).code, 130);
      assert.deepEqual(contentsOf(cwd), before);
    },
  );

  await t.test(
    '--ignore and --threshold excuse them, and the new report replaces only the old one',
    async () => {
      const ignored = ['#icon, #late', '#word', '#blink, #dot', '#nothing'].flatMap((selector) => [
        '--ignore',
        selector,
      ]);
      const run = await pagereel([...args, ...ignored, '--threshold', '4%', '--quiet'], { cwd });
      assert.deepEqual(
        [run.code, run.stderr],
        [0, 'warning: --ignore "#nothing" matched nothing. [no-match]\n'],
      );
      const { pictures } = JSON.parse(readFileSync(join(cwd, 'out/report.json')));
      assert.equal(readdirSync(join(cwd, 'out/report-pictures')).length, pictures);
      assert.equal(readFileSync(join(cwd, 'out/notes.txt'), 'utf8'), 'mine');
    },
  );
});

test('within one browser, one level of one pixel counts, and a shift need not be whole frames', async (t) => {
  const page = (level, delay) => `<!doctype html><style>
    div { position: absolute; left: 50px; top: 50px; } @keyframes slide { to { translate: 200px; } }</style>
    <main style="position: absolute; left: 40px; top: 40px; width: 300px; height: 100px">
    <div id="pixel" style="width: 1px; height: 1px; left: 10px; top: 10px; background: rgb(${level} 0 0)"></div>
    <div id="box" style="width: 40px; height: 40px; left: 0; background: teal; animation: slide 1s ${delay}s linear both"></div>`;
  const folder = folderWith(t, { 'a.html': page(9, 0.35), 'b.html': page(10, 0.2) });
  const [input, other, out] = ['a.html', 'b.html', 'out'].map((name) => join(folder, name));
  const options = { browser, size: '400x200', scale: 2, selector: 'main', fps: 10, duration: 1.6 };
  const { ranges } = await compare({ input, other, out, ...options });
  assert.deepEqual(
    ranges.map(({ element, shift }) => [element, shift?.frames]),
    [
      ['div#box', -1.5],
      ['div#pixel', undefined],
    ],
  );
  assert.deepEqual(ranges[1].region, { x: 20, y: 20, width: 2, height: 2 });
});

test('another size or length is a difference', async (t) => {
  const cwd = folderWith(t, { 'a.svg': svg(30, 0.5), 'b.svg': svg(40, 1) });
  const { code, stdout } = await pagereel(
    ['compare', 'a.svg', 'b.svg', '-b', browser, '--fps', 10, '--json'],
    { cwd },
  );
  assert.equal(code, 3);
  assert.deepEqual(
    JSON.parse(stdout).ranges.map(({ kind, firstFrame, lastFrame }) => [kind, firstFrame, lastFrame]),
    [
      ['size', 0, 4],
      ['length', 5, 9],
    ],
  );
  assert.equal(decodeVideo(join(cwd, 'recordings/a-comparison/comparison.mp4')).length, 10);
});

test('both sides of a scene take its steps, and its secrets stay out of the report', async (t) => {
  const page = (colour) => `<!doctype html><button onclick="this.style.background = '${colour}'">Go</button>`;
  const { origin } = await serve(t, { '/hunter2/a': page('red'), '/hunter2/b': page('blue') });
  const scene = (name) =>
    `input: ${origin}/\${KEY}/${name}\nsize: 200x100\nfps: 10\nsteps:\n  - click: button\n  - wait: 0.3s\n`;
  const cwd = folderWith(t, { 'a.yaml': scene('a'), 'b.yaml': scene('b') });
  const run = await pagereel(['compare', 'a.yaml', 'b.yaml', '-b', browser, '--out', 'out', '--json'], {
    cwd,
    env: { KEY: 'hunter2' },
  });
  assert.equal(run.code, 3, run.stderr);
  const { firstDifference, ranges } = JSON.parse(run.stdout);
  assert.ok(firstDifference > 0);
  assert.deepEqual([ranges[0].element, ranges[0].role], ['button', 'button "Go"']);
  assert.match(run.stderr, /a\.yaml and b\.yaml differ/);
  for (const name of ['index.html', 'report.json'])
    assert.doesNotMatch(readFileSync(join(cwd, 'out', name), 'utf8'), /hunter2/);
});

test('refuses what cannot be compared, and folders with files of the same names', async (t) => {
  const folder = folderWith(t, {
    'index.html': '<p>Mine',
    'new/report.json': '{"format":"pagereel-report","version":2}',
  });
  const [input, out] = [folder, join(folder, 'out')];
  writeFileSync(join(folder, 'file'), '');
  for (const [options, message] of [
    [{ browser: 'chrome' }, /nothing to be compared with/],
    [{ browsers: 'chrome' }, /nothing to be compared with/],
    [{ browsers: 'chrome,safari' }, /--browsers must be chrome, firefox or webkit/],
    [{ browsers: 'chrome,firefox,chrome' }, /name two browsers/],
    [{ browsers: 'chrome,firefox', other: input }, /Two inputs are compared in one browser/],
    [{ other: input, baseline: out }, /one input/],
    [{ other: join(folder, 'lost.html') }, /no file/],
    [{ updateBaseline: true }, /needs --baseline/],
    [{ baseline: out }, /no readable baseline/],
    [{ threshold: 5 }, /--threshold must be between 0 and 1/],
    [{ treshold: 0.5 }, /threshold/],
    [{ crf: 20 }, /--crf does not apply/],
    [{ out: folder }, /index\.html" is in the way/],
    [{ out: join(folder, 'file') }, /Cannot write/],
    [{ out: join(folder, 'new') }, /format version 2.*Upgrade/],
    [{ other: input, browser, ignore: 'p[' }, /--ignore must be a CSS selector/],
  ]) {
    await assert.rejects(compare({ input, out, ...options }), (error) => {
      assert.match(error.message, message);
      return error instanceof UsageError;
    });
  }
  assert.ok(!existsSync(out));
  assert.deepEqual(readdirSync(folder).sort(), ['file', 'index.html', 'new']);
});
