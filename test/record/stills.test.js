import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { record } from '../support/api.js';
import { decodeVideo, inBrowsers, pagereel } from '../support/capture.js';
import { folderWith } from '../support/site.js';

const rgb = (picture, x, y) => String(picture.at(x, y).slice(0, 3));

inBrowsers('a PNG with no frame number is one picture, at --start', async (t, browser) => {
  const cwd = folderWith(t, {
    'index.html': `<body bgcolor="red"><script>setTimeout(() => (document.bgColor = 'lime'), 500); setTimeout(() => (document.bgColor = 'blue'), 650)</script>`,
  });
  const args = ['index.html', '-o', 'shot.png', '--start', 0.6, '--size', '65x33', '--browser', browser];
  const { code, stderr } = await pagereel(args, { cwd });
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stderr, /frames/);
  const [picture] = decodeVideo(join(cwd, 'shot.png'));
  assert.deepEqual([picture.width, picture.height, rgb(picture, 9, 9)], [65, 33, '0,255,0']);
});

inBrowsers('--full-page keeps 100vh, loads lazy images, and shows a fixed bar once', async (t, browser) => {
  const input = folderWith(t, {
    'lime.png': await sharp({ create: { width: 99, height: 150, channels: 3, background: 'lime' } })
      .png()
      .toBuffer(),
    'index.html': `<!doctype html><style>html { scroll-behavior: smooth } body { margin: 0 }</style>
      <div style="position: fixed; width: 50px; height: 20px; background: black"></div><div style="height: 100vh; background: red"></div>
      <div style="height: 4001px; background: blue"></div><img src="lime.png" loading="lazy" style="display: block">`,
  });
  const output = join(folderWith(t), 'page.png');
  const { warnings } = await record({ input, output, browser, size: '100x400', scale: 2, fullPage: true });
  const [picture] = decodeVideo(output);
  const bands = [];
  for (let y = 0; y < picture.height; y++)
    if (rgb(picture, 9, y) !== bands.at(-1)?.[1]) bands.push([y, rgb(picture, 9, y)]);
  assert.deepEqual(bands, [
    [0, '0,0,0'],
    [40, '255,0,0'],
    [800, '0,0,255'],
    [8802, '0,255,0'],
  ]);
  assert.deepEqual([picture.height, warnings], [9102, []]);
});

inBrowsers('a page that is too high for one picture is refused', async (t, browser) => {
  const input = folderWith(t, { 'index.html': '<div style="height: 90000px"></div>' });
  const out = folderWith(t);
  await assert.rejects(
    record({ input, output: join(out, 'a.png'), browser, fullPage: true }),
    /pixels high.*--full-page/,
  );
  assert.deepEqual(readdirSync(out), []);
});
