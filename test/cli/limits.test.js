import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { BROWSERS, pagereel } from '../support/capture.js';
import { answer, folderWith, serve } from '../support/site.js';

/** A run that tried to hold what it should refuse would be ended by these, with another exit code. */
const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=200' }, timeout: 60_000, killSignal: 'SIGKILL' };

/** Two gigabytes once it is unpacked. */
const bomb = (start) =>
  Buffer.concat([gzipSync(start), ...Array(128).fill(gzipSync(Buffer.alloc(2 ** 24, ' ')))]);
const levels = (make) => Array.from({ length: 12 }, (_, level) => make(level + 1, level)).join('\n');

test('what is past a limit is refused, under a cap on memory and time', async (t) => {
  const files = {
    'page.html': '<p>',
    'entities.svg': `<!DOCTYPE svg [<!ENTITY e0 "ha">${levels((n, below) => `<!ENTITY e${n} "${`&e${below};`.repeat(9)}">`)}]><svg><text>&e12;</text></svg>`,
    'packed.svgz': bomb('<svg>'),
    'deep.svg': `<svg>${'<g>'.repeat(1e5)}`,
    'wide.svg': '<svg width="90000" height="9"/>',
    'aliases.yaml': `input: page.html\na0: &a0 [x]\n${levels((n, below) => `a${n}: &a${n} [${Array(9).fill(`*a${below}`)}]`)}`,
    'long.yaml': `input: page.html\nsteps:\n${'  - wait: 1\n'.repeat(1e5)}`,
  };
  const cwd = folderWith(t, files);
  const refusals = [
    [['page.html', '--size', '9000x9000'], /between 1 and 8192/],
    [['page.html', '--scale', 8], /15360x8640/],
    [['page.html', '--fps', 1000], /between 1 and 240/],
    [['page.html', '-d', '25:00:00'], /24 hours/],
    [['page.html', 'page.html'], /also an input/],
    [['entities.svg'], /entities\.svg.*entit/],
    [['packed.svgz'], /packed\.svgz.*100 MB/],
    [['deep.svg'], /deep\.svg.*1,?000/],
    [['wide.svg'], /8192/],
    [['run', 'aliases.yaml'], /aliases/],
    [['run', 'long.yaml'], /limit of 1 MB/],
  ];
  for (const [args, says] of refusals) {
    const { code, stderr } = await pagereel(args, { cwd, ...CAPPED });
    assert.equal(code, 2, `${args.join(' ')}: ${stderr}`);
    assert.match(stderr, says);
  }
  const { origin } = await serve(t, { '/': answer(bomb('<p>'), { 'content-encoding': 'gzip' }) });
  const { code, stderr } = await pagereel([origin, 'out.mp4', '-b', BROWSERS[0]], { cwd, ...CAPPED });
  assert.equal(code, 1, stderr);
  assert.match(stderr, /limit of 128 MB/);
  assert.deepEqual(readdirSync(cwd).sort(), Object.keys(files).sort());
  assert.equal(readFileSync(join(cwd, 'page.html'), 'utf8'), '<p>');
});
