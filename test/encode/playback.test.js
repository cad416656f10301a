import assert from 'node:assert/strict';
import { join } from 'node:path';
import { record } from '../support/api.js';
import { capture, inBrowsers } from '../support/capture.js';
import { folderWith } from '../support/site.js';

const MODERATE = [
  [74, 203, 221],
  [200, 30, 40],
  [20, 20, 20],
  [128, 128, 128],
  [235, 235, 235],
  [60, 160, 80],
];
/** Without a GPU, Chrome plays these colours with a wrong blue channel, however the video is tagged. */
const STRONG_BLUE_OR_YELLOW = [
  [250, 240, 60],
  [40, 60, 180],
];

inBrowsers('a browser plays flat colours within 3 levels', async (t, browser) => {
  const colours = [...MODERATE, ...(browser === 'chrome' ? MODERATE.slice(0, 2) : STRONG_BLUE_OR_YELLOW)];
  const swatches = colours
    .map((colour) => `<div style="flex: 1; background: rgb(${colour})"></div>`)
    .join('');
  const folder = folderWith(t, {
    'swatches.html': `<body style="margin: 0; height: 64px; display: flex">${swatches}`,
    'index.html':
      '<body style="margin: 0; display: grid"><video src="a.mp4"></video><video src="a.webm"></video>',
  });
  const options = { browser, duration: 0.1 };
  await record({
    ...options,
    input: join(folder, 'swatches.html'),
    output: ['a.mp4', 'a.webm'].map((name) => join(folder, name)),
    size: '512x64',
  });
  const [picture] = (await capture({ ...options, input: folder, size: '512x128' })).pictures;
  for (const y of [32, 96]) {
    for (const [index, colour] of colours.entries()) {
      const shown = picture.at(64 * index + 32, y);
      assert.ok(
        colour.every((level, channel) => Math.abs(level - shown[channel]) <= 3),
        `${colour} plays as ${shown}`,
      );
    }
  }
});
