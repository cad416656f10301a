import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { BROWSERS, decodeVideo, pagereel } from '../support/capture.js';
import { freePort } from '../support/ports.js';
import { folderWith } from '../support/site.js';

const PAGE = '<!doctype html><meta charset="utf-8"><input id="name">';
const run = (cwd, args, env) => pagereel(['run', ...args, '-b', BROWSERS[0]], { cwd, env });

test('all mistakes come at once, with their places and suggestions', async (t) => {
  const scene =
    'input: page.html\nfsp: 30\nsteps:\n  - clik: "#a"\n  - click: #a\n  - wait: soon\n  - type: ${NOT_SET}\n';
  const cwd = folderWith(t, {
    'page.html': PAGE,
    'a.yaml': scene,
    'b.yaml': 'input: gone.html',
    'c.yaml': 'input: "page.html',
  });
  const { code, stderr } = await run(cwd, ['a.yaml', 'b.yaml', 'c.yaml']);
  assert.equal(code, 2);
  const wanted = [
    /a.yaml:2:1: .*"fps"/,
    /a.yaml:4:5: .*"click"/,
    /a.yaml:5:5: .*quotes/,
    /a.yaml:6:11: .*"soon"/,
    /a.yaml:7:11: .*NOT_SET/,
    /b.yaml:1:8: .*gone/,
    /c.yaml:1:\d+: /,
  ];
  for (const pattern of wanted) assert.match(stderr, pattern);
  assert.deepEqual(readdirSync(cwd).sort(), ['a.yaml', 'b.yaml', 'c.yaml', 'page.html']);
});

test('a mistake that comes from another tool, encoding or web page is named', async (t) => {
  const head = 'input: page.html\nsteps:\n';
  const scenes = [
    ['url: page.html\nviewport: vga\nzebra: 1', /"url".*"input"[^]*"viewport".*"size"[^]*"zebra"\.$/m],
    [`${head}  - sleep: 1\n  - write: a`, /"wait"[^]*"type"/],
    [`${head}  - click: 'a:has-text("Go")'`, /:3:\d+: .*write the text alone/],
    [`${head}  - upload: { to: a, files: gone.png }`, /:3:\d+: .*no file .*gone.png/],
    [Buffer.from(`${head}  - type: \xcf\xf0\xe8\xe2\xe5\xf2`, 'latin1'), /:3: .*not UTF-8.*1251/],
    [`${head}\u00a0\u00a0- wait: 1`, /:3: .*no-break space/],
    [`\`\`\`yaml\n${head}  - wait: 1\n\`\`\``, /:1: .*code fence/],
  ];
  for (const [scene, message] of scenes) {
    const { code, stderr } = await run(folderWith(t, { 'page.html': PAGE, 'a.yaml': scene }), [
      'a.yaml',
      '--check',
    ]);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
  for (const [flag, advice] of Object.entries({
    '-r': /--fps/,
    '-t': /--duration/,
    '-s': /--size/,
    '-i': /needs no flag/,
    '--viewport': /--size/,
  }))
    assert.match((await pagereel([flag, '1', 'page.html'])).stderr, advice);
});

test('a stray byte is warned of and garbles nothing else, and progress stays within its total', async (t) => {
  const page = `${PAGE}<script>oninput = ({ target }) => target.value === 'é’' && setTimeout(() => document.body.append('Right'), 3000)</script>`;
  const scene = Buffer.concat([
    Buffer.from('input: page.html\noutput: a.mkv\nsize: 200x60\nsteps:\n  - type: { into: "#name", text: é'),
    Buffer.from('\x92 }\n  - waitFor: Right\n  - screenshot: a.png', 'latin1'),
  ]);
  const { code, stderr } = await run(folderWith(t, { 'page.html': page, 'a.yaml': scene }), ['a.yaml']);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /a.yaml:5: .*Windows-1252/);
  assert.doesNotMatch(stderr, /a\.png.*frames/);
  for (const [, done, total] of stderr.matchAll(/frame (\d+)\/(\d+)/g)) assert.ok(+done <= +total, stderr);
  assert.ok(stderr.split('finishing').length <= 2, stderr);
});

test('a scene from Windows gives the same frames, paths are relative to it, and flags win', async (t) => {
  const scene = (name) =>
    `input: ..\\café.html\noutput: out\\${name}.mkv\nsize: 640x480\nsteps:\n  - type: { into: "#name", text: "Grüße 日本", speed: 60 }\n`;
  const fromWindows = (name) => `\ufeff${scene(name).replaceAll('\n', '\r\n')}`;
  const scenes = {
    'scenes/plain.yaml': scene('plain'),
    'scenes/mark.yaml': fromWindows('mark'),
    'scenes/little.yaml': Buffer.from(fromWindows('little'), 'utf16le'),
    'scenes/big.yaml': Buffer.from(fromWindows('big'), 'utf16le').swap16(),
  };
  const cwd = folderWith(t, { 'café.html': PAGE, ...scenes });
  const checked = await run(cwd, [...Object.keys(scenes), '--check']);
  assert.deepEqual([checked.code, existsSync(join(cwd, 'scenes/out'))], [0, false], checked.stderr);
  const { code, stderr } = await run(cwd, [...Object.keys(scenes), '--size', '200x60', '--fps', 10]);
  assert.equal(code, 0, stderr);
  const [plain, ...others] = ['plain', 'mark', 'little', 'big'].map((name) =>
    decodeVideo(join(cwd, `scenes/out/${name}.mkv`)),
  );
  assert.equal(plain[0].width, 200);
  for (const other of others)
    assert.ok(
      Buffer.concat(other.map(({ data }) => data)).equals(Buffer.concat(plain.map(({ data }) => data))),
    );
});

test('a step that fails names its line and target, saves a picture, and prints no secret', async (t) => {
  const scene =
    'input: page.html?key=${TOKEN}\noutput: out.gif\nsize: 200x60\nsetup:\n  - eval: console.log("${TOKEN}"); fetch("/${TOKEN}")\nsteps:\n  - click: "#gone-${TOKEN}"';
  const cwd = folderWith(t, { 'page.html': PAGE, 'demo.yaml': scene });
  const { code, stderr } = await run(cwd, ['demo.yaml', '--timeout', 3, '--verbose'], {
    TOKEN: 'hunter "2"',
  });
  assert.equal(code, 1);
  assert.match(stderr, /error: demo.yaml:7:5: click "#gone-\$\{TOKEN\}" failed.*demo.failed.png/);
  assert.doesNotMatch(stderr, /hunter/);
  assert.deepEqual(readdirSync(cwd).sort(), ['demo.failed.png', 'demo.yaml', 'page.html']);
  assert.equal(decodeVideo(join(cwd, 'demo.failed.png'))[0].width, 200);
});

test('a server is started, waited for and stopped, and its failure is reported', async (t) => {
  const port = await freePort();
  const server = `setTimeout(() => require('http').createServer((_, answer) => answer.end('<body bgcolor=blue>')).listen(${port}, '127.0.0.1'), 500)`;
  const scene = (command) =>
    `input: http://127.0.0.1:${port}/\noutput: out.mkv\nsize: 40x40\nduration: 0.1\nserver: ${command}`;
  const cwd = folderWith(t, {
    'serve.cjs': server,
    'good.yaml': scene('node serve.cjs'),
    'bad.yaml': scene('node gone.cjs'),
  });
  assert.equal((await run(cwd, ['good.yaml'])).code, 0);
  assert.deepEqual(decodeVideo(join(cwd, 'out.mkv'))[0].at(5, 5), [0, 0, 255, 255]);
  await assert.rejects(fetch(`http://127.0.0.1:${port}/`));
  const { code, stderr } = await run(cwd, ['bad.yaml']);
  assert.equal(code, 1);
  assert.match(stderr, /The server "node gone.cjs" exited with code 1/);
});

test('the examples have no mistakes, and the JSON Schema takes them but not a misspelt step', async () => {
  const schema = createRequire(import.meta.url)('../../dist/scene.schema.json');
  const isValid = new Ajv({ strict: false }).compile(schema);
  const folder = fileURLToPath(new URL('../../recordings', import.meta.url));
  const examples = readdirSync(folder).filter((name) => name.endsWith('.yaml'));
  assert.equal(examples.length, 5);
  for (const name of examples)
    assert.ok(isValid(parse(readFileSync(join(folder, name), 'utf8'))), JSON.stringify(isValid.errors));
  assert.equal(isValid({ input: 'a.html', steps: [{ clik: '#a' }] }), false);
  const { code, stderr } = await run(folder, [...examples, '--check'], { SITE: 'http://127.0.0.1:1/' });
  assert.equal(code, 0, stderr);
});
