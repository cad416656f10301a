import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { expandPatterns } from '../../dist/system/patterns.js';
import { pagereel } from '../support/capture.js';
import { folderWith } from '../support/site.js';

test('a pattern gives its files in order, and what is no pattern is left alone', async (t) => {
  const names = ['b.yaml', 'a.yaml', '.hidden.yaml', '[a].yaml', 'deep/c.yaml', 'site/index.html'];
  const folder = folderWith(t, Object.fromEntries(names.map((name) => [`My (x86)!+/${name}`, ''])));
  const expand = async (pattern) =>
    (await expandPatterns([join(folder, 'My (x86)!+', pattern)])).map((path) => path.replace(/.*!\+./, ''));
  assert.deepEqual(await expand('*.yaml'), ['[a].yaml', 'a.yaml', 'b.yaml']);
  assert.deepEqual(await expand('**/{c,b}.yaml'), ['b.yaml', 'deep/c.yaml']);
  assert.deepEqual(await expand('?.yaml'), ['a.yaml', 'b.yaml']);
  assert.deepEqual(await expand('s*'), ['site']);
  assert.deepEqual(await expand('[a].yaml'), ['[a].yaml']);
  await assert.rejects(expand('*.yml'), /No file matches/);
  const others = ['http://a.test/*', 'page.html?q=*', 'a.test/?id=[1]', '[::1]:3000'];
  assert.deepEqual(await expandPatterns(others), others);
});

test('run and compare expand patterns themselves', async (t) => {
  const cwd = folderWith(t, { 'scenes/a.yaml': 'fsp: 1', 'scenes/b.yaml': 'fsp: 1', 'work/empty': '' });
  const run = async (...args) => (await pagereel(args, { cwd: join(cwd, 'work') })).stderr;
  assert.match(await run('run', '../scenes/*.yaml'), /scenes\/a.yaml:1:1[^]*scenes\/b.yaml:1:1/);
  assert.match(await run('compare', '--each', '../scenes/*.yaml'), /scenes\/a.yaml:1:1/);
});
