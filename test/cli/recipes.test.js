import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { followManual } from '../../scripts/follow-manual.js';
import { BROWSERS, CLI, decodeVideo, probe } from '../support/capture.js';
import { freePort } from '../support/ports.js';
import { folderWith, serve } from '../support/site.js';
import { storyIndex, storyPage } from '../support/storybook.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(join(root, path), 'utf8');
const skip =
  process.platform === 'win32'
    ? 'The commands are written for a POSIX shell'
    : !BROWSERS.includes('chrome') && 'The commands use Chrome';

/** A folder in which pagereel is installed. */
function project(t) {
  const cwd = folderWith(t, { 'package.json': '{ "type": "module" }' });
  mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  symlinkSync(root, join(cwd, 'node_modules/pagereel'));
  symlinkSync(CLI, join(cwd, 'node_modules/.bin/pagereel'));
  symlinkSync(join(root, 'node_modules/@playwright'), join(cwd, 'node_modules/@playwright'));
  symlinkSync(join(root, 'node_modules/.bin/playwright'), join(cwd, 'node_modules/.bin/playwright'));
  return cwd;
}

test('the tutorial works as written', { skip }, async (t) => {
  const cwd = project(t);
  // A test installs nothing.
  const printed = await followManual(
    read('docs/tutorial.md'),
    cwd,
    (command) => !command.includes('doctor') && command,
  );
  assert.match(printed, /first.mp4[^]*starter[^]*demo.mp4[^]*demo.gif[^]*Previewing[^]*Watching/);
  for (const name of ['index.html', 'demo.yaml'])
    assert.equal(readFileSync(join(cwd, name), 'utf8'), read(`recordings/tutorial/${name}`));
  const frames = decodeVideo(join(cwd, 'demo.gif'));
  assert.deepEqual([frames[0].width, frames[0].height], [704, 466]);
  assert.ok(!frames[0].data.equals(frames.at(-1).data));
});

test('each recipe works as written, and has a picture', { skip }, async (t) => {
  const cwd = project(t);
  cpSync(join(root, 'recordings'), join(cwd, 'recordings'), {
    recursive: true,
    filter: (path) => !/recordings.demos$|\.(gif|mp4|lock)$/.test(path),
  });
  const stories = folderWith(t, {
    'index.json': storyIndex('toast--enters'),
    'iframe.html': storyPage('ease'),
  });
  const { origin, requests } = await serve(t, { '/': read('recordings/tour/index.html') });
  const port = await freePort();
  const recipes = read('docs/recipes.md').split(/^## /m).slice(1);
  for (const recipe of recipes) {
    assert.match(recipe, /```sh[^]*!\[/);
    const skip =
      /^pip install/m.test(recipe) && 'It installs an app and a voice, and a test installs nothing';
    await t.test(recipe.split('\n')[0], { skip }, async () => {
      await followManual(recipe, cwd, (command) =>
        command
          .replace('https://example.com', origin)
          .replace('5180', port)
          .replace('npx storybook build', `cp -r ${stories} storybook-static`),
      );
    });
  }
  const outputs = [
    'tasks.gif',
    'recordings/members/invoices.gif',
    'recordings/invite/invite.gif',
    'recordings/phone.gif',
    'chat.gif',
    'orders.gif',
    'planning.gif',
    'from-code.gif',
    'report/comparison.mp4',
    'recordings/docs-site/media/add.de.dark.mp4',
  ];
  for (const output of outputs) assert.ok(probe(join(cwd, output))[0].nb_frames > 20, output);
  assert.match(readFileSync(join(cwd, 'planning.yaml'), 'utf8'), /caption: Tick it off\n.*role: checkbox/);
  assert.match(probe(join(cwd, 'logo.mov'))[0].pix_fmt, /^yuva444/);
  assert.deepEqual(readFileSync(join(cwd, 'replayed.webp')), readFileSync(join(cwd, 'live.webp')));
  assert.deepEqual(readFileSync(join(cwd, 'chat-again.gif')), readFileSync(join(cwd, 'chat.gif')));
  assert.equal(requests.filter(({ url }) => url === '/').length, 1);
});
