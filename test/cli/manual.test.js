import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pagereel } from '../support/capture.js';

const root = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const pages = ['README.md', ...readdirSync(new URL('docs', root)).map((name) => `docs/${name}`)];

test('the manual names every flag that --help does', async () => {
  const manual = pages.map(read).join('\n');
  for (const command of ['record', 'run', 'compare', 'preview', 'doctor']) {
    const flags = (await pagereel([command, '--help'])).stdout.match(/--(?!help)[a-z][a-z-]+/g);
    assert.deepEqual(
      flags.filter((flag) => !new RegExp(`${flag}(?![a-z-])`).test(manual)),
      [],
    );
  }
});

test('its links lead to files and headings that exist', () => {
  for (const page of pages) {
    for (const [, link] of read(page).matchAll(/\]\(([^):]+)\)/g)) {
      const url = new URL(link, new URL(page, root));
      assert.ok(existsSync(url), `${page}: ${link}`);
      const heading = new RegExp(`^#+ ${url.hash.slice(1).replaceAll('-', '.')}$`, 'im');
      if (url.hash) assert.match(read(url), heading, `${page}: ${link}`);
    }
  }
});

test('the README shows the scene that makes its GIF', () => {
  assert.ok(read('README.md').includes(read('recordings/tasks.yaml')));
});
