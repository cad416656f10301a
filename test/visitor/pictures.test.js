import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { documentOf, openPlayer } from '../scene/hand.js';
import { compare, record } from '../support/api.js';
import { BROWSERS, capture, decodeVideo, ffmpeg, inBrowsers } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import { checkTracks, fixed, PACE, puckClip, script } from '../support/tracks.js';

const rgb = (picture, x, y) => String(picture.at(x, y).slice(0, 3));
const pageIn = (t, html, files) => folderWith(t, { 'index.html': documentOf(html), ...files });
const codesOf = ({ warningDetails }) => warningDetails.map(({ code }) => code);

inBrowsers(
  'a copy of the dragged element, or the chosen picture, follows the pointer',
  async (t, browser) => {
    const card = (id, top, start = '') =>
      `<div id="${id}" draggable="true" ondragstart="event.dataTransfer.setData('text', 'x'); ${start}" style="top: ${top}px"><i></i></div>`;
    const input = pageIn(
      t,
      `<style>div { position: absolute; width: 40px; height: 40px } div i { display: block; height: 40px; background: blue }</style>
    ${card('plain', 0)}${card('chosen', 100, 'event.dataTransfer.setDragImage(red, 20, 20)')}
    <div id="red" style="left: -99px; background: red"></div><script>ondragover = ondrop = () => false</script>`,
    );
    const { play, frames } = await openPlayer(t, { browser, input, fps: 15 });
    await play(
      { drag: { from: '#plain', to: { x: 280, y: 20 } } },
      { drag: { from: '#chosen', to: { x: 280, y: 120 } } },
    );
    const pictures = await frames();
    const coloursAt = (y) =>
      new Set(
        pictures.flatMap((picture) =>
          [130, 160, 190].map((x) =>
            picture
              .at(x, y)
              .slice(0, 3)
              .map((level) => level >> 7)
              .join(''),
          ),
        ),
      );
    assert.deepEqual(
      [[...coloursAt(20)], [...coloursAt(120)]],
      [
        ['111', '001'],
        ['111', '100'],
      ],
    );
    assert.equal(rgb(pictures.at(-1), 280, 120), '255,255,255');
  },
);

inBrowsers("media and images keep the browser's rules", async (t, browser) => {
  const routes = {
    '/clip.webm': puckClip(t, 'clip.webm', 30, '-c:v', 'libvpx-vp9', '-lossless', '1'),
    '/once.gif': puckClip(t, 'once.gif', 10, '-loop', '-1'),
    '/sound.webm': ffmpeg(['-f', 'lavfi', '-i', 'sine=d=1', '-f', 'webm', '-']),
    '/pseudo.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="600" height="16"><foreignObject width="600" height="16"><p xmlns="http://www.w3.org/1999/xhtml"/></foreignObject>
      <style>@keyframes slide { to { margin-left: 540px } } p { margin: 0 } p::before { content: ''; display: block; width: 12px; height: 16px; background: black; animation: slide 1.5s linear }</style></svg>`,
  };
  const tracks = {
    'a video stops at the end of its fragment': {
      html: '<video src="/clip.webm#t=0.2,0.6" autoplay muted></video>',
      at: (ms) => PACE * Math.min(600, ms + 200),
    },
    'a GIF starts when it is first shown': {
      html: script(
        `setTimeout(() => (puck.style.display = 'block'), 500)`,
        '<img src="/once.gif" style="display: none">',
      ),
      at: (ms) => (ms < 499 ? undefined : PACE * 100 * Math.floor((ms - 499) / 100)),
    },
    'a pseudo-element in an SVG image': '<img src="/pseudo.svg">',
    'a video with no picture': {
      html: '<b></b><video src="/sound.webm" autoplay muted></video>',
      at: fixed(0),
    },
  };
  const warnings = await checkTracks(t, browser, tracks, {
    routes,
    expectedWarnings: /sound\.webm has sound, but no picture/,
  });
  assert.equal(warnings.length, 1);
});

inBrowsers('--hide hides all of an element, and --scrollbars shows scroll bars', async (t, browser) => {
  const red = 'display: block; height: 10px; background: red; visibility: visible';
  const input = pageIn(
    t,
    `<style>#a { display: contents } #b#b { visibility: visible !important; opacity: 1 !important } #a::before { content: ''; ${red} }
    html { scrollbar-color: blue blue; height: 999px }</style>
    <div id="a"><p style="${red}"></p><p popover id="top" style="${red}"></p><span id="host"></span></div>
    <p id="b" style="${red}"></p><p id="c" style="${red} !important; opacity: 1 !important"></p>
    <script>document.getElementById('top').showPopover(); host.attachShadow({ mode: 'closed' }).innerHTML = '<p style="${red}">'</script>`,
  );
  const { pictures, warnings } = await capture({
    input,
    browser,
    size: '100x200',
    duration: 0.04,
    hide: ['#a', '#b', '#c'],
    scrollbars: true,
  });
  const colours = new Set(
    Array.from({ length: 200 * 80 }, (_, n) => rgb(pictures[0], n % 80, Math.floor(n / 80))),
  );
  assert.deepEqual([[...colours], rgb(pictures[0], 94, 100), warnings], [['255,255,255'], '0,0,255', []]);
});

inBrowsers('--full-page shows each bar once and revealed content, and warns of joins', async (t, browser) => {
  const output = join(folderWith(t), 'page.png');
  const options = { output, browser, size: '100x200', fullPage: true };
  const bar = (position) =>
    `<div style="position: ${position} !important; opacity: 1 !important; top: 0; width: 100px; height: 20px; background: lime"></div>`;
  const input = pageIn(
    t,
    `${bar('fixed')}${bar('sticky')}<div style="height: 500px"></div><div id="late" style="height: 50px; background: blue; opacity: 0; transition: 1s"></div>
    <script>new IntersectionObserver(([{ isIntersecting }]) => (late.style.opacity = +isIntersecting)).observe(late)</script>`,
  );
  assert.deepEqual((await record({ input, ...options })).warnings, []);
  const [picture] = decodeVideo(output);
  const rowsOf = (colour) =>
    Array.from({ length: picture.height }, (_, y) => rgb(picture, 9, y)).filter((each) => each === colour)
      .length;
  assert.deepEqual([rowsOf('0,255,0'), rowsOf('0,0,255')], [20, 50]);

  const moving = pageIn(
    t,
    `<div style="height: 500px; background: linear-gradient(red, blue) fixed"></div><p id="late" style="height: 90px; opacity: 0">Late</p>
    <script>requestAnimationFrame(function again() { requestAnimationFrame(again) })</script>`,
  );
  const { warnings } = await record({ input: moving, ...options });
  assert.match(warnings.join('\n'), /visible joins[^]*#late blank/);
});

test('an element that leaves its crop, a blank picture and an error before a missing target are named', async (t) => {
  const options = { output: join(folderWith(t), 'out.mkv'), browser: BROWSERS[0], size: '100x100', fps: 5 };
  const card =
    '<style>@keyframes grow { to { height: 90px } }</style><p id="card" style="height: 20px; border: solid; animation: grow 1s">Text';
  const grown = await record({ ...options, input: pageIn(t, card), selector: '#card', duration: 0.6 });
  assert.match(grown.warnings.join(), /^"#card" grows or moves out of its crop/);

  const input = pageIn(t, '<script>start()</script>');
  assert.deepEqual(codesOf(await record({ ...options, input, duration: 0.4 })), [
    'page-error',
    'blank-picture',
  ]);
  await assert.rejects(
    record({ ...options, input, refresh: 5, timeout: 4, steps: [{ waitFor: 'Ready' }] }),
    /Timed out.*last error may be the cause: .*start is not defined/,
  );
});

test('an SVG that ends shows its end, and a baseline from before keeps its length', async (t) => {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect height="9"><animate id="a" attributeName="width" to="40" dur="0.3s" fill="freeze"/></rect>
    <rect y="10" width="40" height="10" fill="lime" visibility="hidden"><set attributeName="visibility" to="visible" begin="a.end"/></rect></svg>`;
  const folder = folderWith(t, { 'a.svg': svg });
  const options = { input: join(folder, 'a.svg'), browser: BROWSERS[0], fps: 10 };
  const { pictures } = await capture(options);
  assert.deepEqual(
    pictures.map((picture) => rgb(picture, 9, 15) === '0,255,0'),
    [false, false, false, true],
  );

  const baseline = join(folder, 'baseline');
  await compare({ ...options, baseline, updateBaseline: true, duration: 0.3 });
  const manifest = JSON.parse(readFileSync(join(baseline, 'baseline.json')));
  delete manifest.options.duration;
  writeFileSync(join(baseline, 'baseline.json'), JSON.stringify(manifest));
  const { passed, frames } = await compare({ ...options, baseline, out: join(folder, 'report') });
  assert.deepEqual([passed, frames.length], [true, 3]);
});
