import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import sharp from 'sharp';
import { BROWSERS, pagereel } from '../support/capture.js';
import { freePort } from '../support/ports.js';
import { folderWith, serve } from '../support/site.js';

const [browser] = BROWSERS;
const colourOf = async (file) => [...(await sharp(readFileSync(file)).raw().toBuffer()).subarray(0, 3)];

test('scenes that share a browser and a HAR file each get a fresh visit, and their own answers back', async (t) => {
  const colours = ['red', 'blue'];
  const { origin, requests } = await serve(t, {
    '/': `<script>
      if (localStorage.seen) reportError('seen before');
      localStorage.seen = document.cookie = 'seen=1';
      fetch('/colour').then(async (answer) => (document.documentElement.style.background = await answer.text()));
    </script>`,
    '/colour': (_request, response) => response.end(colours.shift()),
  });
  const scene = (name) => `input: ${origin}\noutput: ${name}.png\nsize: 32x32`;
  const cwd = folderWith(t, { 'a.yaml': scene('a'), 'b.yaml': scene('b') });
  const run = async (...args) => {
    const { code, stderr } = await pagereel(['run', ...args, '-b', browser, '--strict'], { cwd });
    assert.equal(code, 0, stderr);
    return Promise.all(['a.png', 'b.png'].map((name) => colourOf(join(cwd, name))));
  };
  const wanted = [
    [255, 0, 0],
    [0, 0, 255],
  ];
  assert.deepEqual(await run('a.yaml', 'b.yaml', '--save-har', 'all.har'), wanted);
  assert.deepEqual(
    requests.filter(({ url }) => url === '/').map(({ headers }) => headers.cookie),
    [undefined, undefined],
  );
  const { pages } = JSON.parse(readFileSync(join(cwd, 'all.har'), 'utf8')).log;
  assert.deepEqual(
    pages.map(({ title }) => title),
    ['a.yaml', 'b.yaml'],
  );
  const asked = requests.length;
  assert.deepEqual(await run('b.yaml', 'a.yaml', '--har', 'all.har'), wanted);
  assert.equal(requests.length, asked);
});

test("run does the scene's set-up, and then --click and --wait-for in the order given", async (t) => {
  const cwd = folderWith(t, {
    'page.html': `<button id="a" onclick="done += 'a'; setTimeout(() => (b.hidden = false, done += 'b'), 300)">a</button>
      <i id="b" hidden>b</i><button id="c" onclick="done += 'c'">c</button>`,
    'a.yaml': `input: page.html\noutput: a.png\nsize: 200x40\nsetup: [eval: "done = 'setup '"]\nsteps: [eval: "throw done"]`,
  });
  const flags = ['--click', '#a', '--wait-for', '#b', '--click', '#c'];
  const { stderr } = await pagereel(['run', 'a.yaml', '-b', browser, ...flags], { cwd });
  assert.match(stderr, /threw .*setup abc/);
});

test('two scenes with the same server are compared, whatever its timeout', async (t) => {
  const port = await freePort();
  const scene = (path) =>
    `input: http://127.0.0.1:${port}/${path}\nsize: 32x32\nduration: 0.1\nserver: { command: node serve.cjs, timeout: 64.1 }`;
  const cwd = folderWith(t, {
    'serve.cjs': `require('http').createServer((_, r) => r.setHeader('content-type', 'text/html').end('<p>')).listen(${port}, '127.0.0.1')`,
    'a.yaml': scene('a'),
    'b.yaml': scene('b'),
  });
  assert.ok(!Number.isInteger(64.1 * 1000));
  const { code, stderr } = await pagereel(['compare', 'a.yaml', 'b.yaml', '-b', browser], { cwd });
  assert.equal(code, 0, stderr);
});
