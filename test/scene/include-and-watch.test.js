import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import sharp from 'sharp';
import { open } from '../support/api.js';
import { BROWSERS, pagereel } from '../support/capture.js';
import { folderWith } from '../support/site.js';

const note = (text) => `[{ eval: "document.title += '${text} '" }]`;

test('included set-up and steps come first, each file once, also in open()', async (t) => {
  const cwd = folderWith(t, {
    'page.html': '<p>',
    'shared/login.yaml': `input: \${NOT_SET}\nsetup: ${note('login')}\nsteps: ${note('welcome')}`,
    'shared/tour.yaml': `include: login.yaml\nsteps: ${note('tour')}`,
  });
  const include = ['tour', 'login'].map((name) => join(cwd, `shared/${name}.yaml`));
  const setup = [{ eval: "document.title += 'own '" }];
  const page = await open({
    input: join(cwd, 'page.html'),
    output: join(cwd, 'a.mkv'),
    size: '64x64',
    browser: BROWSERS[0],
    include,
    setup,
  });
  t.after(() => page.close());
  assert.equal(await page.evaluate(() => document.title), 'loginownwelcometour');
});

test('a cycle, a missing file and a mistake in an included file name their place', async (t) => {
  const head = 'input: page.html\n';
  const cwd = folderWith(t, {
    'page.html': '<p>',
    'a.yaml': `${head}include: [parts/b.yaml]`,
    'parts/b.yaml': 'steps: [wait: 1]\ninclude: ../a.yaml',
    'gone.yaml': `${head}include: [nowhere.yaml]`,
    'wrong.yaml': `${head}include: parts/wrong.yaml`,
    'parts/wrong.yaml': 'steps:\n  - clik: a',
    'looks.yaml': `${head}theme: { caption: { colour: red }, keys: 3 }\nzoom: Auto.\nframe: { background: [red] }`,
  });
  const wanted = {
    'a.yaml': /b.yaml:2:10: .*cycle: a.yaml includes parts.b.yaml includes a.yaml/,
    'gone.yaml': /gone.yaml:2:11: There is no file "nowhere.yaml"/,
    'wrong.yaml': /parts.wrong.yaml:2:5: .*"click"/,
    'looks.yaml':
      /2:21: .*"color"[^]*2:42: theme.keys must be like[^]*3:7: .*make it a step[^]*4:22: .*two colours/,
  };
  for (const [file, message] of Object.entries(wanted)) {
    const { code, stderr } = await pagereel(['run', file, '--check'], { cwd });
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
});

test('--watch records again after the page, the scene or an include is saved, and outlives a mistake', async (t) => {
  const scene = 'input: page.html\noutput: shot.png\nsize: 64x64\ninclude: part.yaml';
  const cwd = folderWith(t, {
    'page.html': '<link rel="stylesheet" href="look.css"><img src="shot.png" hidden onerror="">',
    'look.css': 'html { background: red }',
    'part.yaml': 'setup: []',
    'a.yaml': scene,
  });
  const running = pagereel(['run', 'a.yaml', '--watch', '-b', BROWSERS[0]], { cwd });
  t.after(() => running.child.kill('SIGINT'));
  let rounds = 0;
  const after = async (file, text) => {
    if (file) writeFileSync(join(cwd, file), text);
    await running.printed(new RegExp(`(Watching[^]*?){${++rounds}}`));
    const { data, info } = await sharp(readFileSync(join(cwd, 'shot.png')))
      .raw()
      .toBuffer({ resolveWithObject: true });
    return [info.width, ...data.subarray(0, 3)];
  };
  assert.deepEqual(await after(), [64, 255, 0, 0]);
  assert.deepEqual(await after('look.css', 'html { background: blue }'), [64, 0, 0, 255]);
  assert.deepEqual(await after('a.yaml', `${scene}\nfsp: 3`), [64, 0, 0, 255]);
  assert.deepEqual(await after('a.yaml', scene.replace('64x64', '32x32')), [32, 0, 0, 255]);
  assert.deepEqual(
    await after('part.yaml', 'setup: [eval: "document.documentElement.style.background = `lime`"]'),
    [32, 0, 255, 0],
  );
  running.child.kill('SIGINT');
  const { code, stderr } = await running;
  assert.match(stderr, /a.yaml:5:1: .*"fps"/);
  assert.deepEqual([code, stderr.match(/Wrote/g).length], [130, 4]);
});
