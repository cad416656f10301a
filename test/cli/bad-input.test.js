import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readNumbering } from '../../dist/encode/files/numbering.js';
import { isStill } from '../../dist/record/stills.js';
import { loadScene } from '../../dist/scene/file/load.js';
import { shellWord } from '../../dist/system/shell.js';
import { pagereel } from '../support/capture.js';
import { folderWith } from '../support/site.js';

const POSIX = { skip: process.platform === 'win32' && 'it needs a POSIX shell, devices or pipes' };
/** A run that takes quadratic time or memory would be ended by these, with another exit code. */
const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=400' }, timeout: 90_000, killSignal: 'SIGKILL' };
const HEAD = 'input: page.html\n';

const load = (t, scene) =>
  loadScene(join(folderWith(t, { 'page.html': '<p>', 'a.yaml': HEAD + scene }), 'a.yaml'), {}, {});

test('a huge scene gets a short message', async (t) => {
  const scenes = [
    [Array.from({ length: 80_000 }, (_, n) => `k${n}: 1\n`).join(''), /has 80000 mistakes[^]*and 79980 more/],
    [
      `steps:\n- &a { caption: ${'x'.repeat(50_000)} }\n${'- *a\n'.repeat(9000)}`,
      /:\d+:3: The aliases.*4 MB/,
    ],
    [`steps:\n${'- clik: a\n'.repeat(50_000)}`, /:3:3: .*Did you mean "click"[^]*and 49980 more/],
    [`steps:\n- press: "a${' '.repeat(400_000)}b"\n#${'\t'.repeat(400_000)}.`, /press must be a key/],
  ];
  for (const [scene, says] of scenes) {
    const cwd = folderWith(t, { 'page.html': '<p>', 'a.yaml': HEAD + scene });
    const { code, stderr } = await pagereel(['run', 'a.yaml', '--check'], { cwd, ...CAPPED });
    assert.equal(code, 2, stderr.slice(0, 500));
    assert.match(stderr, says);
    assert.ok(stderr.length < 4000);
  }
});

test('aliases and merges work, and a repeated key or a bad alias is named with its line', async (t) => {
  const { steps } = await load(
    t,
    `steps:\n- type: &a { text: x, into: a }\n- type: { <<: *a, into: b }\n- &a { wait: 2 }\n${'- *a\n'.repeat(5000)}`,
  );
  assert.deepEqual([steps[1].given.text, steps[1].label, steps.at(-1).label], ['x', 'type "b"', 'wait 2']);
  await assert.rejects(load(t, 'fps: 5\n"fps": 6'), /:3:1: The key "fps" is given twice/);
  await assert.rejects(load(t, 'hide: *gone'), /:2:7: The alias \*gone has no anchor/);
  await assert.rejects(load(t, 'steps: &a [*a]'), /:2:12: .*inside its own anchor/);
});

test('a device is refused as a scene and as a script', POSIX, async (t) => {
  const cwd = folderWith(t, { 'page.html': '<p>' });
  for (const args of [['run'], ['page.html', '--on-frame']]) {
    const { code, stderr } = await pagereel([...args, '/dev/zero'], { cwd, ...CAPPED });
    assert.equal(code, 2, stderr);
    assert.match(stderr, /"\/dev\/zero".*not a regular file/);
  }
});

test('a folder is no scene, and the commands that are suggested are quoted', POSIX, async (t) => {
  const cwd = folderWith(t, { 'my scenes/$a.yaml': HEAD, 'site/index.html': '<p>' });
  const refusals = [
    [['run', 'my scenes'], 'pagereel run "my scenes/*.yaml"\n'],
    [['run', 'site', '--watch'], 'pagereel record site\n'],
    [['my scenes/$a.yaml'], "pagereel run 'my scenes/$a.yaml'\n"],
  ];
  for (const [args, ending] of refusals) {
    const { code, stderr } = await pagereel(args, { cwd });
    assert.equal(code, 2);
    assert.ok(stderr.endsWith(ending), stderr);
  }
});

test('a quoted word comes through a shell unchanged', POSIX, () => {
  const unit = fc.constantFrom(...'aé=~#*?[{ \n;&|<>()$`!"\'\\%');
  const words = fc.sample(fc.string({ unit }), { seed: 1, numRuns: 500 });
  const printed = execFileSync('sh', [
    '-c',
    `printf '%s\\0' ${words.map((word) => shellWord(word)).join(' ')}`,
  ]);
  assert.deepEqual(printed.toString().split('\0').slice(0, -1), words);
});

test("a word is quoted for Windows' shells", () => {
  assert.deepEqual(
    ['C:\\a.yaml', 'my scenes\\a.yaml', "it's $5"].map((word) => shellWord(word, 'win32')),
    ['C:\\a.yaml', '"my scenes\\a.yaml"', "'it''s $5'"],
  );
});

test('an escaped space in a name is no frame number', () => {
  assert.deepEqual(['my%20demo.png', '%d/a.png', '%d.png', '%4d.png', 'my%20demo-%04d.png'].map(isStill), [
    true,
    true,
    false,
    false,
    false,
  ]);
  assert.deepEqual(readNumbering('my%20demo-%04d.png'), { before: 'my%20demo-', digits: 4, after: '.png' });
});
