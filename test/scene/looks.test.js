import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BROWSERS, capture, inBrowsers } from '../support/capture.js';
import { folderWith } from '../support/site.js';

const WHITE = [255, 255, 255, 255];
// The stripes are half a CSS pixel wide, so only a fine capture tells them apart. Any change to the markup turns it red.
const PAGE = `<!doctype html><body style="margin: 0">
  <svg id="stripes" width="40" height="30" style="position: absolute; left: 40px; top: 40px">${Array.from({ length: 40 }, (_, x) => `<rect x="${x}" width=".5" height="30"/>`).join('')}</svg>
  <script>onload = () => new MutationObserver(() => (document.body.style.background = 'red')).observe(document, { childList: true, subtree: true })</script>`;

async function play(t, options) {
  const input = folderWith(t, { 'index.html': PAGE });
  const { pictures, warnings } = await capture({
    input,
    browser: BROWSERS[0],
    size: '320x240',
    fps: 10,
    ...options,
  });
  assert.deepEqual(warnings, []);
  return pictures;
}

inBrowsers(
  'the cursor, a click, a caption, a highlight and a sharp zoom are drawn, unknown to the page',
  async (t, browser) => {
    const steps = [
      { click: { x: 200, y: 100 } },
      { caption: { text: '<b> & "text"', duration: 0.5 } },
      { highlight: { target: '#stripes', duration: 0.5 } },
      { zoom: { to: '#stripes', duration: 0.2 } },
      { zoom: 'out' },
    ];
    const pictures = await play(t, { browser, steps });
    const isDark = (index, x, y) => pictures[index].at(x, y)[0] < 80;
    assert.deepEqual([isDark(0, 203, 108), isDark(4, 203, 108)], [false, true]);
    assert.deepEqual(pictures[4].at(194, 100), WHITE);
    assert.notDeepEqual(pictures[5].at(194, 100), WHITE);
    assert.deepEqual([isDark(6, 160, 226), isDark(7, 160, 226), isDark(12, 160, 226)], [false, true, false]);
    assert.ok(pictures[14].at(300, 20)[0] < 170);
    assert.deepEqual(pictures[14].at(38, 50), WHITE);
    assert.deepEqual(
      [120, 121, 122, 123].map((x) => pictures[18].at(x, 110)[0]),
      [0, 255, 0, 255],
    );
    assert.deepEqual([pictures.length, pictures.at(-1).at(300, 20)], [25, WHITE]);
  },
);

test('the cursor can be turned off', async (t) => {
  const pictures = await play(t, { steps: [{ click: { x: 200, y: 100 } }], cursor: false });
  assert.ok(pictures.every(({ data }) => data.equals(pictures[0].data)));
});

test('a frame adds padding, a bar and round corners, and outputWidth scales it all', async (t) => {
  const frame = { padding: 40, background: '#ff0000', radius: 16, title: 'A & <B>' };
  const [picture] = await play(t, { frame, duration: 0.1, scale: 2, outputWidth: 200 });
  assert.deepEqual([picture.width, picture.height], [200, 176]);
  assert.deepEqual(
    [picture.at(0, 0), picture.at(170, 26), picture.at(150, 100)],
    [[255, 0, 0, 255], [229, 231, 235, 255], WHITE],
  );
  assert.ok(picture.at(20, 20)[1] < 30);
});
