import assert from 'node:assert/strict';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { resolveInput } from '../../dist/proxy/index.js';
import { folderWith } from '../support/site.js';

test('an address without a scheme gets the one that a browser would try', async () => {
  const expected = {
    'example.com': 'https://example.com/',
    'example.com/a.html?b#c': 'https://example.com/a.html?b#c',
    'localhost:3000': 'http://localhost:3000/',
    '127.0.0.1:8080/x': 'http://127.0.0.1:8080/x',
    ' HTTP://Example.com ': 'http://example.com/',
  };
  for (const [typed, href] of Object.entries(expected))
    assert.equal((await resolveInput(typed)).url.href, href);
});

test('a path, its folder and its file URL name the same file', async (t) => {
  const folder = join(realpathSync(folderWith(t, { 'été 100% #1/index.html': '<p>' })), 'été 100% #1');
  const file = join(folder, 'index.html');
  for (const typed of [file, folder, pathToFileURL(file).href]) {
    const { local, name } = await resolveInput(typed);
    assert.deepEqual([local.file, name], [file, 'été 100% #1']);
  }
});

test('what cannot be recorded is refused with the fix', async (t) => {
  const folder = folderWith(t, { 'a.yaml': 'input: b', 'a.png': '\x89PNG', 'empty.html': '' });
  await assert.rejects(resolveInput('logo.svg'), /There is no file "logo\.svg"/);
  await assert.rejects(resolveInput('ftp://example.com/'), /http, https or file/);
  await assert.rejects(resolveInput(folder), /no index\.html/);
  await assert.rejects(resolveInput(join(folder, 'a.yaml')), /pagereel run/);
  await assert.rejects(resolveInput(join(folder, 'a.png')), /neither HTML nor SVG/);
  await assert.rejects(resolveInput(join(folder, 'empty.html')), /is empty/);
});
