import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { readProject } from '../../dist/project/read.js';
import { pagereel } from '../support/capture.js';

const root = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(new URL('docs', root))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('the manual names every flag that --help does', async () => {
  const manual = pages.map(read).join('\n');
  for (const command of [
    'record',
    'init',
    'import',
    'run',
    'build',
    'compare',
    'accept',
    'preview',
    'doctor',
  ]) {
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

test('every picture is used and made by the project file, and together they stay under 5 MB', async () => {
  const names = readdirSync(new URL('docs/pictures', root));
  const manual = pages.map(read).join('\n');
  const { clips } = await readProject(fileURLToPath(root));
  const made = clips.map(({ request, error }) => (error ? assert.fail(error) : basename(request.outputs[0])));
  assert.deepEqual(
    names.filter((name) => !manual.includes(`pictures/${name}`) || !made.includes(name)),
    [],
  );
  assert.ok(
    names.reduce((sum, name) => sum + statSync(new URL(`docs/pictures/${name}`, root)).size, 0) < 5e6,
  );
});

test('the README shows the scene that makes its GIF', () => {
  assert.ok(read('README.md').includes(read('recordings/tasks.yaml')));
});
