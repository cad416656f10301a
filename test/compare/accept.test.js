import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { acceptReport } from '../../dist/compare/accept/accept.js';
import { compare, compareEach } from '../support/api.js';
import { BROWSERS, pagereel } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import { contentsOf } from './pages.js';

const SMALL = { size: '80x40', fps: 5, duration: 0.4, date: '2030-01-01' };
const statesOf = ({ inputs }) => Object.fromEntries(inputs.map(({ name, state }) => [name, state]));
const accept = (report, names = [], baseline) =>
  acceptReport(report, names, baseline, new AbortController().signal);

/** Runs the rest of a test in a new folder, as a report's paths are from the working folder. */
function workIn(t, files) {
  const before = process.cwd();
  t.after(() => process.chdir(before));
  process.chdir(folderWith(t, files));
}

function editJson(path, edit) {
  const stored = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...stored, ...edit(stored) }));
}

test('accept', async (t) => {
  workIn(t, {
    'a.html': 'A',
    'b.html': 'B',
    'src/mine.txt': 'mine',
    'bad.yaml': 'input: a.html\nsteps: [clik: A]',
  });
  const options = { ...SMALL, browser: BROWSERS[0], baseline: 'kept' };
  await compareEach({ ...options, inputs: '*.html', updateBaseline: true });
  for (const name of ['a', 'b', 'c']) writeFileSync(`${name}.html`, `${name} changed`);
  const changed = await compareEach({ ...options, inputs: ['bad.yaml', '*.html'], out: 'made' });
  assert.deepEqual(statesOf(changed), { bad: 'failed', a: 'different', b: 'different', c: 'new' });
  for (const name of ['summary.md', 'index.html', 'junit.xml', 'a/index.html', 'c/index.html'])
    assert.match(readFileSync(join('made', name), 'utf8'), /pagereel accept made(?! --baseline)/, name);
  assert.match(readFileSync('made/a/index.html', 'utf8'), /<h1><small>a.html<[^]*href="..\/index.html"/);

  await t.test('writes nothing if any part of a report is wrong', async () => {
    const listed = (change) => () =>
      editJson('report/summary.json', ({ inputs }) => ({
        inputs: inputs.with(2, { ...inputs[2], ...change }),
      }));
    const baselinesAt = (baseline) => () => editJson('report/summary.json', () => ({ baseline }));
    const frames = 'report/b/new-baseline/baseline.frames';
    const linked = (path, to) => () => (
      rmSync(path, { recursive: true }),
      symlinkSync(join(process.cwd(), to), path, 'junction')
    );
    const cutShort = () => {
      const bytes = readFileSync(frames).subarray(0, 60);
      writeFileSync(frames, bytes);
      const sha256 = createHash('sha256').update(bytes).digest('hex');
      editJson('report/b/new-baseline/baseline.json', () => ({ sha256 }));
    };
    for (const [spoil, message, names] of [
      ...['..', '.', 'src', 'elsewhere', join(process.cwd(), 'kept'), 7].map((path) => [
        baselinesAt(path),
        /--baseline <folder>/,
      ]),
      ...['../src', '..', 'a/../../src', 'a\\b', '.git'].map((folder) => [listed({ folder }), /is damaged/]),
      [listed({ browser: '../..' }), /is damaged/],
      [listed({ folder: 'a' }), /two recordings/],
      [() => writeFileSync('report/summary.json', '{ "format": "pagereel-summary", '), /is damaged/],
      [() => rmSync('report/summary.json'), /no finished report/],
      [() => rmSync(frames), /is missing/],
      [() => writeFileSync(frames, 'other'), /is damaged/],
      [cutShort, /is damaged/],
      [linked('report/b', 'made/b'), /is a link/],
      [() => {}, /no input "d.html"/, ['a.html', 'd.html']],
      [() => {}, /bad.yaml could not be recorded/, ['a.html', 'bad.yaml']],
    ]) {
      cpSync('made', 'report', { recursive: true });
      spoil();
      const before = contentsOf('.');
      await assert.rejects(accept('report', names), message);
      assert.deepEqual(contentsOf('.'), before);
      rmSync('report', { recursive: true });
    }
    symlinkSync(join(process.cwd(), 'src'), 'kept/c', 'junction');
    await assert.rejects(accept('made', [], 'kept'), /leads out of "kept"/);
    rmSync('kept/c');
    assert.deepEqual(readdirSync('src'), ['mine.txt']);
  });

  await t.test('renews the named inputs, or all, as --update-baseline would', async () => {
    const before = contentsOf('kept/b');
    const { code, stderr } = await pagereel(['accept', 'made/', './a.html'], { cwd: process.cwd() });
    assert.equal(code, 0, stderr);
    assert.deepEqual([readdirSync('kept'), contentsOf('kept/b')], [['a', 'b'], before]);
    assert.deepEqual((await accept('made')).failed, ['bad.yaml']);
    await compareEach({ ...options, inputs: '*.html', baseline: 'fresh', updateBaseline: true });
    assert.deepEqual(contentsOf('kept'), contentsOf('fresh'));
  });

  await t.test('one report and an index replace each other, and leave only what is not theirs', async () => {
    writeFileSync('made/b/notes.txt', 'mine');
    await compare({ ...options, input: 'a.html', baseline: 'kept/a', out: 'made' });
    const single = ['b', 'comparison.mp4', 'index.html', 'report-pictures', 'report.json'];
    assert.deepEqual([readdirSync('made'), readdirSync('made/b')], [single, ['notes.txt']]);
    assert.equal((await compareEach({ ...options, inputs: 'a.html', out: 'made' })).passed, true);
    assert.deepEqual(readdirSync('made'), [
      'a',
      'b',
      'index.html',
      'junit.xml',
      'summary.json',
      'summary.md',
    ]);
    await assert.rejects(compareEach({ ...options, inputs: 'none/*.html', out: 'made' }), /No file matches/);
    assert.ok(!existsSync('made/summary.md'));
  });
});

test('each browser has a baseline, so a known difference fails only when it changes', async (t) => {
  if (new Set(BROWSERS).size < 2) return t.skip('it needs two browsers');
  const page = (colour) =>
    `<body><script>if (/Firefox/.test(navigator.userAgent)) document.body.bgColor = '${colour}'</script>`;
  workIn(t, { 'a.html': page('red'), 'pagereel.yaml': 'scenes: [{ name: home, input: a.html }]' });
  const options = { ...SMALL, baseline: 'kept', out: 'out' };
  // An earlier baseline of one browser stays in use.
  await compareEach({ ...options, browser: 'chrome', updateBaseline: true });
  const first = await compareEach({ ...options, browsers: 'chrome,firefox' });
  assert.deepEqual(statesOf(first), { 'home.chrome': 'match', 'home.firefox': 'new' });
  await accept('out');
  writeFileSync('a.html', page('blue'));
  assert.deepEqual(statesOf(await compareEach(options)), {
    'home.chrome': 'match',
    'home.firefox': 'different',
  });
  renameSync('kept', 'moved');
  const { accepted } = await accept('out', ['firefox'], 'moved');
  assert.deepEqual(accepted, [{ input: 'home in Firefox', path: join('moved/home/firefox') }]);
});

test('a baseline of version 1 is renewed by accept, and then passes', async (t) => {
  if (!BROWSERS.includes('chrome')) return t.skip('the baseline is from Chrome');
  workIn(t);
  cpSync(fileURLToPath(new URL('scene-v1', import.meta.url)), '.', { recursive: true });
  writeFileSync('page.html', `${readFileSync('page.html', 'utf8')}<style>html { filter: invert(1) }</style>`);
  cpSync('baseline', 'kept/scene', { recursive: true });
  const options = { inputs: 'scene.yaml', baseline: 'kept', out: 'out' };
  assert.deepEqual(statesOf(await compareEach(options)), { scene: 'different' });
  await accept('out/scene/index.html');
  assert.deepEqual(statesOf(await compareEach(options)), { scene: 'match' });
});
