import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { compare, record } from '../support/api.js';
import { BROWSERS, capture, inBrowsers } from '../support/capture.js';
import { withEnv } from '../support/proxy.js';
import { folderWith, serve } from '../support/site.js';
import { foreign } from './hand.js';

const [WIDTH, HEIGHT] = [400, 300];
const BLANK = '<!doctype html><meta charset="utf-8"><body style="margin: 0; font: 16px sans-serif">';
const at = (x, y, width, height, more = '') =>
  `position: absolute; left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px; box-sizing: border-box; ${more}`;
/** It shows nothing of what is typed. */
const unseen = (x, y) => at(x, y, 100, 30, 'opacity: 0');

async function play(t, html, { expected = [], files, ...options }) {
  const input = options.input ?? folderWith(t, { 'index.html': BLANK + html, ...files });
  const { pictures, warnings } = await capture({
    input,
    browser: BROWSERS[0],
    width: WIDTH,
    height: HEIGHT,
    fps: 10,
    refresh: 10,
    ...options,
  });
  assert.equal(warnings.length, expected.length, String(warnings));
  expected.forEach((pattern, index) => assert.match(warnings[index], pattern));
  return pictures;
}

/** The box around the pixels that pass a test, as [left, top, right, bottom]. */
function boxOf(picture, passes) {
  const box = [Infinity, Infinity, -1, -1];
  for (let y = 0; y < picture.height; y++)
    for (let x = 0; x < picture.width; x++)
      if (passes(picture.at(x, y)))
        box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
  return box[2] < 0 ? undefined : box;
}
const isInked = ([red, green, blue]) => red + green + blue < 600;
const isRed = ([red, green, blue]) => red > 240 && green < 20 && blue < 20;
const isGreen = ([red, green, blue]) => red < 20 && green > 240 && blue < 20;
const widthOf = (box) => (box ? box[2] - box[0] + 1 : 0);

inBrowsers("the cursor takes the page's shape, in frames and shadow roots too", async (t, browser) => {
  const link = `<a href="#" style="${at(0, 0, 60, 60)}"></a>`;
  const routes = { '/link': BLANK + link };
  const { origin } = await serve(t, routes);
  routes['/'] = `${BLANK}${link}<input style="${at(100, 0, 60, 60, 'opacity: 0')}">
    <p style="${at(200, 0, 60, 60, 'margin: 0; font-size: 50px; color: #fff')}">M</p>
    <iframe src="${foreign(origin)}/link" style="${at(0, 100, 80, 80, 'border: 0')}"></iframe>
    <div id="host" style="${at(100, 100, 60, 60)}"></div><div style="${at(200, 100, 60, 60, 'cursor: none')}"></div>
    <script>host.attachShadow({ mode: 'closed' }).innerHTML = '<div style="height: 60px; cursor: pointer"></div>'</script>`;
  const points = {
    arrow: [330, 30],
    link: [30, 30],
    field: [130, 30],
    text: [220, 30],
    framed: [30, 130],
    hidden: [130, 130],
    none: [230, 130],
  };
  const steps = Object.values(points).map(([x, y]) => ({ move: { target: { x, y }, duration: 0.1 } }));
  const drag = { drag: { from: { x: 330, y: 230 }, to: { x: 330, y: 130 }, duration: 1 } };
  const pictures = await play(t, '', { input: origin, browser, steps: [...steps, drag] });
  const shapeIn = (index, [x, y]) =>
    boxOf(pictures[index], isInked)?.map((edge, side) => edge - (side % 2 ? y : x));
  const shapes = Object.fromEntries(
    Object.entries(points).map(([name, point], index) => [name, shapeIn(index, point)]),
  );
  assert.ok(shapes.arrow[0] > -4 && shapes.arrow[1] > -4, 'an arrow starts at its point');
  assert.ok(shapes.link[0] < -4 && shapes.link[1] > -4, 'a hand has its thumb to the left');
  assert.ok(shapes.field[1] < -8 && widthOf(shapes.field) < 14, 'a beam is thin, and centred');
  assert.deepEqual(
    [shapes.text, shapes.framed, shapes.hidden, shapes.none],
    [shapes.field, shapes.link, shapes.link, undefined],
  );
  const grab = shapeIn(pictures.length - 2, [330, 130]);
  assert.ok(grab[0] < -5 && grab[1] < -3 && widthOf(grab) > 14, `a fist is around its point: ${grab}`);
});

inBrowsers('keys are shown, but nothing of a password or of the environment', async (t, browser) => {
  const routes = { '/secret': `${BLANK}<input id="framed" type="password" style="${unseen(0, 0)}">` };
  const { origin } = await serve(t, routes);
  routes['/'] =
    `${BLANK}<input id="plain" style="${unseen(0, 0)}"><input id="secret" type="password" style="${unseen(100, 0)}">
    <iframe src="${foreign(origin)}/secret" style="${at(0, 50, 200, 50, 'border: 0')}"></iframe>`;
  withEnv(t, { PAGEREEL_TEST_WORD: 'word' });
  const include = join(
    folderWith(t, { 'a.yaml': 'steps:\n  - type: { into: "#plain", text: "${PAGEREEL_TEST_WORD}" }' }),
    'a.yaml',
  );
  const steps = [
    { type: { into: '#plain', text: '\tabc' } },
    { press: 'x' },
    { type: { into: '#framed', text: 'abc' } },
    { click: '#plain' },
    { type: 'ab' },
    { wait: 1.5 },
    { press: 'Control+Shift+K' },
    { wait: 1.5 },
  ];
  const theme = { keys: { background: 'red' } };
  const pictures = await play(t, '', {
    input: origin,
    browser,
    include,
    steps,
    keys: 'all',
    theme,
    cursor: false,
    typingSpeed: 10,
  });
  const widths = pictures.map((picture) => widthOf(boxOf(picture, ([red, green]) => red - green > 30)));
  // Each click takes 7 frames, or 2 where the pointer is already.
  const [tab, typed, chord] = [13, 35, 52];
  assert.deepEqual(new Set(widths.slice(0, tab)), new Set([0]));
  assert.ok(widths[tab] > 0);
  assert.deepEqual(
    new Set(widths.slice(tab, typed).map((width) => width <= widths[tab])),
    new Set([true]),
    String(widths),
  );
  assert.ok(widths[typed] > 0 && widths[chord - 1] === 0, String(widths));
  assert.ok(widths[chord] > 2 * widths[tab] && widths.at(-1) === 0, String(widths));
});

test('a caption gives way to the pointer and its target, and a comparison leaves that out', async (t) => {
  const html = `<a id="low" href="#" style="${at(120, 255, 160, 30, 'background: #0f0')}"></a><a id="high" href="#" style="${at(120, 15, 160, 30, 'background: #0f0')}"></a>`;
  const steps = [
    { caption: 'Some words' },
    { wait: 0.1 },
    { click: '#low' },
    { wait: 0.3 },
    { click: '#high' },
    { wait: 0.3 },
  ];
  const theme = { caption: { background: 'red', size: 20 } };
  const pictures = await play(t, html, { steps, theme, cursor: false });
  const boxes = pictures.map((picture) =>
    boxOf(picture, ([red, green, blue]) => red - Math.max(green, blue) > 30),
  );
  const covers = ([left, top, right, bottom], y) => left < 280 && right > 120 && top < y + 30 && bottom > y;
  assert.ok(covers(boxes[0], 255));
  assert.deepEqual(
    boxes.slice(1).map((box, index) => covers(box, index < 10 ? 255 : 15)),
    Array(20).fill(false),
  );

  // Over a link and over plain ground, the cursor would differ.
  const cwd = folderWith(t, {
    'link.html': BLANK + html,
    'plain.html': BLANK + html.replaceAll('href="#"', ''),
  });
  const inputs = { input: join(cwd, 'link.html'), other: join(cwd, 'plain.html'), out: join(cwd, 'report') };
  assert.ok((await compare({ ...inputs, browser: BROWSERS[0], size: '400x300', fps: 5, steps })).passed);
});

inBrowsers(
  'zoom: auto goes in on typing and small targets, keeps the pointer in the picture, and ends outside',
  async (t, browser) => {
    const html = `<div style="${at(0, 0, 400, 300, 'background: #eee')}"></div><button id="large" style="${at(20, 200, 150, 60)}"></button>
    <input id="field" style="${at(20, 20, 100, 24, 'border: 0; outline: 0; background: red')}"><a id="small" href="#" style="${at(370, 270, 16, 16, 'background: #0f0')}"></a>`;
    const steps = [
      { click: '#large' },
      { type: { into: '#field', text: 'abc', speed: 10 } },
      { click: '#small' },
    ];
    const theme = { cursor: { color: 'blue' } };
    const pictures = await play(t, html, { browser, steps, zoom: 'auto', theme });
    const fields = pictures.map((picture) => widthOf(boxOf(picture, isRed)));
    assert.deepEqual(fields.slice(0, 7), Array(7).fill(100));
    assert.ok(fields[9] > 105 && fields[9] < 165, `it eases: ${fields}`);
    assert.ok(Math.abs(fields[16] - 170) <= 2, String(fields));
    assert.ok(Math.abs(boxOf(pictures[23], ([red, green]) => green - red > 100)[0] - (400 - 30 * 1.7)) <= 2);
    assert.ok(pictures.every((picture) => boxOf(picture, ([red, , blue]) => blue - red > 100)));
    assert.equal(fields.at(-1), 100);
  },
);

test('a theme sets sizes, colours, the font and the cursor, and the frame a gradient and a dark address bar', async (t) => {
  const cwd = folderWith(t, {
    'dot.svg':
      '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"><rect width="4" height="4" fill="#0f0"/></svg>',
  });
  const theme = {
    highlight: { color: 'red', width: 4, dim: 0 },
    cursor: { image: join(cwd, 'dot.svg'), size: 40, hotspot: { x: 0.5, y: 0.5 } },
  };
  const frame = {
    padding: 20,
    address: true,
    dark: true,
    background: 'linear-gradient(to right, black, rgb(0, 0, 255))',
  };
  const steps = [
    { move: { x: 300, y: 200 } },
    { highlight: 'p' },
    { eval: 'history.pushState(0, "", "/a/longer/path?token=1")' },
  ];
  const pictures = await play(t, `<p style="${at(50, 50, 100, 40, 'margin: 0')}"></p>`, {
    theme,
    frame,
    steps,
  });
  const picture = pictures[10];
  assert.deepEqual([picture.width, picture.height], [440, 382]);
  assert.deepEqual(boxOf(picture, isGreen), [300, 242, 339, 281]);
  assert.deepEqual(boxOf(picture, isRed), [63, 105, 176, 158]);
  assert.deepEqual(
    [0, 219, 439].map((x) => Math.round(picture.at(x, 0)[2] / 16)),
    [0, 8, 16],
  );
  assert.deepEqual(
    [picture.at(400, 40), picture.at(400, 100)],
    [
      [43, 47, 54, 255],
      [255, 255, 255, 255],
    ],
  );
  const addressIn = ({ at: pixel }) =>
    Array.from({ length: 200 }, (_, x) => pixel(120 + x, 42)[0] > 120).filter(Boolean).length;
  assert.ok(addressIn(pictures.at(-1)) > 1.5 * addressIn(picture) && addressIn(picture) > 0);
});

test("captions have the shipped font's own widths, or a font file's, and a missing character is warned of", async (t) => {
  const fonts = new URL('../../node_modules/inter-ui/web/', import.meta.url);
  const files = { 'wide.woff2': readFileSync(new URL('Inter-Black.woff2', fonts)), 'damaged.ttf': 'no font' };
  const cwd = folderWith(t, files);
  const widthWith = async (font, text, expected) => {
    const theme = { font, caption: { size: 30, color: 'red', background: 'transparent' } };
    const [picture] = await play(t, '', { theme, steps: [{ caption: text }], expected });
    return widthOf(boxOf(picture, ([red, green]) => red - green > 100));
  };
  assert.equal(await widthWith(undefined, 'Hamburg <&>'), 196);
  assert.ok((await widthWith(join(cwd, 'wide.woff2'), 'Hamburg <&>')) > 200);
  // No font has the letters of this script but one made for it.
  await widthWith(undefined, 'a \u{16e40}', [/No font here has "\u{16e40}"/u]);
  const refusals = {
    [join(cwd, 'damaged.ttf')]: /theme.font: .* is damaged/,
    'No Such Font': /is not installed/,
  };
  for (const [font, message] of Object.entries(refusals))
    await assert.rejects(record({ input: cwd, theme: { font } }), message);
});

inBrowsers('a wait with a speed shows every few frames of the same run', async (t, browser) => {
  const html = `<style>@keyframes go { to { left: 400px } }</style><div style="${at(0, 0, 10, 10, 'background: red; animation: go 10s linear')}"></div>
    <script>setTimeout(() => document.body.append('Done'), 4000)</script>`;
  const steps = [
    { wait: 0.2 },
    { wait: { duration: 2, speed: 5 } },
    { waitFor: { target: 'Done', speed: 8 } },
    { wait: 0.2 },
    { wait: { duration: 1, speed: 100 } },
  ];
  const pictures = await play(t, html, { browser, steps });
  const pageFrames = pictures.map((picture) => boxOf(picture, isRed)[0] / 4);
  assert.deepEqual(pageFrames, [0, 1, 2, 7, 12, 17, 22, 30, 38, 40, 41, 42, 52]);
});
