import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { record } from '../support/api.js';
import { BROWSERS, capture, decodeVideo, ffmpeg, inBrowsers, pagereel, probe } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { assertTrack, PACE, pageOf, script, since, svgWith, WIDTH } from '../support/tracks.js';

const near = (found, wanted, slack) =>
  assert.ok(
    wanted.every((value, place) => Math.abs(found[place] - value) <= slack),
    `${found} is not ${wanted}`,
  );

inBrowsers('a page becomes an MP4 that plays everywhere', async (t, browser) => {
  const folder = folderWith(t, {
    'page.html': pageOf(
      script('each(show)'),
      '<div style="height: 16px; background: rgb(74, 203, 221)"></div>',
    ),
  });
  const args = ['page.html', '-b', browser, '--size', `${WIDTH}x32`, '-d', '1.01', '--json'];
  const { code, stdout, stderr } = await pagereel(args, { cwd: folder });
  assert.equal(code, 0, stderr);
  const path = join('recordings', 'page.mp4');
  const file = join(folder, path);
  const outputs = [{ path, bytes: statSync(file).size }];
  assert.deepEqual(JSON.parse(stdout), {
    frames: 31,
    fps: 30,
    duration: 31 / 30,
    width: WIDTH,
    height: 32,
    browser,
    outputs,
    timeline: [],
    warnings: [],
    warningDetails: [],
  });
  const [{ codec_name, pix_fmt, color_space }] = probe(file);
  assert.deepEqual([codec_name, pix_fmt, color_space], ['h264', 'yuv420p', 'bt709']);
  assert.ok(readFileSync(file).indexOf('moov') < readFileSync(file).indexOf('mdat'));
  const pictures = decodeVideo(file);
  assert.equal(pictures.length, 31);
  assertTrack(pictures, 0);
  near(pictures[20].at(300, 26), [74, 203, 221], 3);
});

inBrowsers('set-up, --start, --until, --hide, --selector and --scale work together', async (t, browser) => {
  const starter = `<button id="go" hidden>Go</button><div id="banner" style="position: fixed; inset: 0 0 auto; height: 32px; background: black"></div>
    <script>setTimeout(() => (go.hidden = false), 700)</script>`;
  const puck = script(
    `onclick = ({ isTrusted }) => { if (isTrusted) slide(3000); setTimeout(() => (puck.id = 'done'), 1400) }`,
  );
  const { origin } = await serve(t, { '/': pageOf('', puck) + starter });
  const { pictures, warnings } = await capture({
    input: origin,
    browser,
    size: '300x80',
    scale: 2,
    click: '#go',
    hide: '#banner',
    selector: '.track + .track',
    start: '400ms',
    until: '#done',
    duration: 9,
  });
  assert.deepEqual([pictures.length, pictures[0].width, pictures[0].height, warnings], [31, 600, 32, []]);
  assertTrack(pictures, 0, { at: since(-400) });
});

inBrowsers('--click reaches an element that the hover has pushed out of view', async (t, browser) => {
  const { origin } = await serve(t, {
    '/': `<div id="gap" style="height: 500px"></div>
      <button id="go" onmouseover="gap.style.height = '2000px'" onclick="cover.hidden = false">Go</button>
      <div id="cover" hidden style="position: fixed; inset: 0; background: lime"></div>
      <style>* { overflow-anchor: none }</style>`,
  });
  const options = { input: origin, browser, size: '100x100', click: '#go', duration: 0.1 };
  const { pictures, warnings } = await capture(options);
  assert.deepEqual([pictures[0].at(50, 50), warnings], [[0, 255, 0, 255], []]);
});

test('--speed and --refresh set the page time of each frame and the ticks between', async (t) => {
  const { origin } = await serve(t, {
    '/': pageOf(
      script('each((ms) => show(ms / 2))'),
      script('let ticks = 0; each(() => show((ticks++ * 1000) / 240))'),
    ),
  });
  const { pictures } = await capture({
    input: origin,
    browser: BROWSERS[0],
    size: `${WIDTH}x32`,
    speed: 2,
    refresh: 120,
    duration: 0.5,
  });
  assert.equal(pictures.length, 15);
  for (const row of [0, 1]) assertTrack(pictures, row);
});

inBrowsers('a rerun gives the same pixels, and --start the matching part', async (t, browser) => {
  const page = `<style>@keyframes turn { to { rotate: 1turn } }</style>
    <body style="font: 14px sans-serif"><p id="text"></p><i style="display: block; width: 20px; height: 20px; background: red; animation: turn 1s linear infinite"></i>
    <script>setInterval(() => (text.textContent = [Math.random(), crypto.randomUUID(), new Date()].join(' ')), 70);
    fetch('/date?' + new Date().toISOString() + '&' + new Date().getHours())</script>`;
  const { origin, requests } = await serve(t, { '/': page, '/date': '' });
  const options = {
    input: origin,
    browser,
    size: '400x140',
    seed: 7,
    date: '2031-06-01T09:00',
    timezone: 'Asia/Tokyo',
  };
  const [full, late] = await Promise.all([
    capture({ ...options, duration: 0.8 }),
    capture({ ...options, start: 0.4, duration: 0.4 }),
  ]);
  assert.equal(late.pictures.length, 12);
  late.pictures.forEach(({ data }, index) =>
    assert.ok(data.equals(full.pictures[12 + index].data), `frame ${index}`),
  );
  assert.ok(!full.pictures[3].data.equals(full.pictures[23].data));
  assert.ok(requests.some(({ url }) => url === '/date?2031-06-01T00:00:00.000Z&9'));
});

inBrowsers('an SVG has its own length, and keeps straight alpha', async (t, browser) => {
  const move = '<animate attributeName="x" to="180" dur="0.5s" repeatCount="indefinite"/>';
  const folder = folderWith(t, { 'logo.svg': svgWith(move, 'fill="rgb(200, 0, 0)" fill-opacity="0.5"') });
  const output = join(folder, 'logo.mkv');
  const result = await record({
    input: join(folder, 'logo.svg'),
    output,
    browser,
    alpha: true,
    width: 2 * WIDTH,
  });
  assert.deepEqual([result.frames, result.width, result.height, result.warnings], [15, 2 * WIDTH, 32, []]);
  decodeVideo(output).forEach((picture, index) => {
    near(picture.at(24 * index + 1, 9), [200, 0, 0, 128], 2);
    assert.equal(picture.at(24 * index + 25, 9)[3], 0);
  });
});

inBrowsers('an SVG at a URL has its own size, on --background', async (t, browser) => {
  const { origin } = await serve(t, {
    '/logo.svg': svgWith('<animate attributeName="x" to="72" dur="0.2s"/>'),
  });
  const { pictures } = await capture({ input: `${origin}/logo.svg`, browser, background: '#0fc' });
  assert.deepEqual(
    [pictures.length, pictures[0].width, pictures[0].at(300, 8)],
    [7, WIDTH, [0, 255, 204, 255]],
  );
  // The animation is not frozen, so its end shows the puck at its start again.
  assertTrack(pictures, 0, { at: (ms) => PACE * (ms < 199 ? ms : 0) });
});

inBrowsers('--page-audio has each sound at its time and volume', async (t, browser) => {
  const tone = ffmpeg(['-f', 'lavfi', '-i', 'sine=440:duration=0.3', '-af', 'volume=4', '-f', 'wav', '-']);
  const play = (ms, volume) =>
    `setTimeout(() => Object.assign(new Audio('tone.wav'), { volume: ${volume} }).play(), ${ms});`;
  const folder = folderWith(t, {
    'index.html': `<script>${play(200, 1)}${play(700, 0.5)}</script>`,
    'tone.wav': tone,
  });
  const output = join(folder, 'out.mkv');
  await record({ input: folder, output, browser, size: '64x64', duration: 1.2, pageAudio: true });
  let samples = ffmpeg(['-i', output, '-ac', '1', '-ar', '8000', '-f', 's16le', '-']);
  const peak = (from, to) =>
    Math.max(...Array.from({ length: (to - from) * 8 }, (_, n) => samples.readInt16LE(2 * (from * 8 + n))));
  assert.deepEqual([peak(0, 190), peak(510, 690), peak(1010, 1190)], [0, 0, 0]);
  assert.ok(peak(205, 215) > 8000 && peak(485, 495) > 8000);
  near([peak(720, 980) / peak(220, 480)], [0.5], 0.02);

  // The first sound falls in a wait that is played fast, and the second comes that much sooner.
  const steps = [{ wait: { duration: 0.6, speed: 6 } }, { wait: 0.6 }];
  await record({ input: folder, output, browser, size: '64x64', steps, pageAudio: true });
  samples = ffmpeg(['-i', output, '-ac', '1', '-ar', '8000', '-f', 's16le', '-']);
  assert.deepEqual([peak(0, 190), peak(510, 690)], [0, 0]);
  assert.ok(peak(205, 215) > 4000 && peak(485, 495) > 4000);
});

inBrowsers('an 8K viewport is exact to its last pixel', async (t, browser) => {
  const { origin } = await serve(t, {
    '/': '<div style="position: fixed; right: 0; bottom: 0; width: 1px; height: 1px; background: red">',
  });
  const [picture] = (await capture({ input: origin, browser, size: 'uhd4320', duration: 0.01 })).pictures;
  assert.deepEqual(
    [picture.at(7679, 4319), picture.at(7678, 4318)],
    [
      [255, 0, 0, 255],
      [255, 255, 255, 255],
    ],
  );
});
