import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { loadScene } from '../../dist/scene/file/load.js';
import { Secrets } from '../../dist/system/secrets.js';
import { BROWSERS, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

const LONG = `k3y/${'0123456789abcdef+='.repeat(20)}`;
const secretsOf = (value, isSecret = true) => new Secrets([{ name: 'A', value, isSecret }]);

test('a long value is hidden wherever a message cuts it, however it is escaped', () => {
  const forms = [(text) => text, encodeURIComponent, (text) => JSON.stringify(text).slice(1, -1)];
  const values = fc.string({ unit: fc.constantFrom(...'abcXYZ019/+="é_-'), minLength: 20, maxLength: 300 });
  fc.assert(
    fc.property(
      values,
      fc.constantFrom(...forms),
      fc.integer({ min: 8, max: 300 }),
      (value, form, length) => {
        assert.equal(secretsOf(value).hide(`got <${form(value).slice(0, length)}>.`), 'got <${A}>.');
      },
    ),
    { seed: 1 },
  );
  const url = secretsOf(`https://me:pw@example.com/${LONG}?key=1`);
  assert.equal(url.hide(`https://example.com/${LONG}`.slice(0, 200)), '${A}');
  assert.equal(url.hide('https://example.com/other'), 'https://example.com/other');
});

test('a kept path and a plain value are not hidden, but a baseline still names every variable', () => {
  const secrets = secretsOf('dark');
  secrets.keep('clip-dark.mp4');
  assert.equal(secrets.hide('clip-dark.mp4 is dark'), 'clip-dark.mp4 is ${A}');
  const plain = secretsOf('30', false);
  assert.deepEqual([plain.hide('#a-30 300'), plain.asWritten('#a-30 300')], ['#a-30 300', '#a-${A} 300']);
});

test('a variable gives a number or a boolean, and is a secret only where one could be used', async (t) => {
  const env = {
    V_ON: 'true',
    V_N: '2',
    V_Y: '300',
    V_PIN: '007',
    V_NAME: 'night',
    V_KEY: 'abc',
    V_TIME: '1.5',
  };
  Object.assign(process.env, env);
  t.after(() => Object.keys(env).forEach((name) => delete process.env[name]));
  const scene = [
    'input: ${V_NAME}.html',
    'output: ${V_NAME}.mp4',
    'touch: ${V_ON}',
    'keys: ${V_ON}',
    'header: "X-Key: ${V_KEY}"',
    'steps:',
    '  - zoom: ${V_N}',
    '  - scroll: ${V_Y}',
    '  - click: { x: "${V_N}", y: "${V_Y}" }',
    '  - type: ${V_ON}',
    '  - type: ${V_PIN}',
    '  - caption: ${V_ON}',
    '  - wait: ${V_TIME}',
  ];
  const folder = folderWith(t, { 'night.html': '<p>', 'a.yaml': scene.join('\n') });
  const { settings, looks, steps, secrets } = await loadScene(join(folder, 'a.yaml'), {}, {});
  assert.deepEqual([settings.touch, looks.keys], [true, true]);
  assert.deepEqual(
    steps.map(({ given }) => Object.values(given)[0]),
    [2, 300, { x: 2, y: 300 }, 'true', '007', 'true', 1.5],
  );
  assert.deepEqual(secrets, ['abc', '007']);
});

test("a mistake keeps its own words, and hides a secret's value", async (t) => {
  const scene = 'input: page.html?theme=${THEME}&key=${KEY}\ncolorScheme: blue\ntouch: ${ON}\nfps: ${KEY}';
  const cwd = folderWith(t, { 'page.html': '<p>', 'a.yaml': scene });
  const { stderr } = await pagereel(['run', 'a.yaml'], {
    cwd,
    env: { THEME: 'dark', ON: 'maybe', KEY: LONG },
  });
  assert.match(stderr, /must be light or dark, got "blue"[^]*true or false, got "maybe"[^]*got "\$\{KEY\}/);
  assert.doesNotMatch(stderr, /k3y|0123/);
});

test("a result's paths are true, and a long secret in a URL is not printed", async (t) => {
  const { origin } = await serve(t, { '/': `<img src="/${LONG}">`, [`/x${LONG.slice(4)}`]: '<p>Page' });
  const scene = (input) => `input: ${input}\noutput: clip-\${THEME}.mp4\nsize: 80x40\nfps: 5\nduration: 0.2`;
  const cwd = folderWith(t, {
    'a.yaml': scene(`${origin}/?theme=\${THEME}&key=\${KEY}`),
    'b.yaml': scene(`${origin}/\${PAGE}`),
  });
  const env = { THEME: 'midnight', KEY: LONG, PAGE: `x${LONG.slice(4)}` };
  const run = (...args) => pagereel([...args, '--json', '--verbose', '-b', BROWSERS[0]], { cwd, env });
  const { stdout, stderr } = await run('run', 'a.yaml');
  assert.equal(JSON.parse(stdout).outputs[0].path, 'clip-midnight.mp4');
  assert.ok(existsSync(join(cwd, 'clip-midnight.mp4')));
  assert.match(stderr, /Request failed: .*\$\{KEY\}[^]*Wrote clip-midnight.mp4/);
  const compared = await run('compare', 'b.yaml', 'b.yaml');
  assert.deepEqual(readdirSync(join(cwd, 'recordings')), ['b-comparison'], compared.stderr);
  assert.doesNotMatch([stdout, stderr, compared.stdout, compared.stderr].join(), /0123456789ab/);
});

test('even the brief start of a short value is hidden where dots show a cut', () => {
  assert.equal(secretsOf('hunter2!').hide('got "key hunt…" from a hunt'), 'got "key ${A}…" from a hunt');
});
