// A track is a white row in which one source of time moves a black puck by 12 px a frame.
// Many tracks share one page, so that one recording checks them all.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { capture, ffmpeg } from './capture.js';
import { folderWith, serve } from './site.js';

export const WIDTH = 600;
export const ROW = 16;
/** Pixels per millisecond. A run of 1500 ms covers 540 px. */
export const PACE = 0.36;

export const CSS = `body { margin: 0; background: white }
  .track { position: relative; height: ${ROW}px; overflow: hidden } .track > :not(script, style) { display: block; border: 0 }
  b { display: block; position: absolute; top: 0; left: 0; width: 12px; height: ${ROW}px; background: black }
  @keyframes slide { to { translate: 540px } }`;

/** Expected positions. */
export const since = (start) => (ms) => PACE * Math.max(0, ms - start);
export const inSteps = (step) => (ms) => PACE * step * Math.floor(ms / step + 1e-9);
export const fixed = (x) => () => x;

/** A puck and a script that sees it as `puck`, with `show(ms)`, `each(callback)` and `slide()` at hand. */
export function script(code, html = '<b></b>') {
  return `${html}<script>{
    const track = document.currentScript.parentElement, puck = track.firstElementChild;
    const show = (ms) => { puck.style.translate = ms * ${PACE} + 'px' };
    const each = (callback) => requestAnimationFrame((time) => { each(callback); callback(time) });
    const slide = (options = 1500) => puck.animate({ translate: ['0px', '540px'] }, options);
    ${code}
  }</script>`;
}

export function svgWith(inner, attributes = '') {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${ROW}"><rect width="12" height="${ROW}" ${attributes}>${inner}</rect></svg>`;
}

export function pageOf(...rows) {
  return `<!doctype html><meta charset="utf-8"><style>${CSS}</style>${rows.map((html) => `<div class="track">${html}</div>`).join('')}`;
}

const clips = new Map();

/** 1.5 s of a moving puck, as ffmpeg encodes it. Each clip is encoded once for all the tests of a file. */
export function puckClip(t, ...recipe) {
  const key = recipe.join(' ');
  if (!clips.has(key)) clips.set(key, encodeClip(t, ...recipe));
  return clips.get(key);
}

function encodeClip(t, name, fps, ...args) {
  const pictures = Array.from({ length: 1.5 * fps }, (_, n) => {
    const x = Math.round((n * 1000 * PACE) / fps);
    const row = Buffer.alloc(WIDTH, 255).fill(0, x, x + 12);
    return Buffer.concat(Array(ROW).fill(row));
  });
  const folder = folderWith(t, { raw: Buffer.concat(pictures) });
  const file = join(folder, name);
  const format = `-f rawvideo -pix_fmt gray -s ${WIDTH}x${ROW} -r ${fps}`.split(' ');
  ffmpeg([...format, '-i', join(folder, 'raw'), ...args, file]);
  return readFileSync(file);
}

export function puckIn({ data, width }, row = 0) {
  const start = (row * ROW + ROW / 2) * width;
  for (let x = 0; x < width; x++) if (data[(start + x) * 4 + 1] < 128) return x;
  return NaN;
}

/** `at` gives the position for a time, or undefined where any will do. `frames` is how many pictures there must be. */
export function assertTrack(pictures, row, { at = since(0), slack = 1, frames } = {}) {
  if (frames !== undefined) assert.equal(pictures.length, frames, 'the number of frames');
  assert.ok(pictures.length > 1, `${pictures.length} frames cannot show a track`);
  const seen = pictures.map((picture) => puckIn(picture, row));
  const wanted = seen.map((_, index) => at((index * 1000) / 30));
  const wrong = seen.findIndex(
    (x, index) => wanted[index] !== undefined && !(Math.abs(x - wanted[index]) <= slack),
  );
  assert.equal(
    wrong,
    -1,
    `frame ${wrong} should have the puck at ${wanted[wrong]}; all frames: ${seen.join(' ')}`,
  );
}

/**
 * Records the tracks, each its markup or `{ html, at, slack }`, and checks each as a subtest.
 * `TRACKS=pattern` picks some by name.
 */
export async function checkTracks(t, browser, tracks, { routes, expectedWarnings = /^$/, ...options } = {}) {
  const chosen = Object.entries(tracks)
    .filter(([name]) => new RegExp(process.env.TRACKS ?? '').test(name))
    .map(([name, track]) => ({ name, ...(typeof track === 'string' ? { html: track } : track) }));
  if (chosen.length === 0) return t.skip('TRACKS matches none of its tracks');
  const { origin } = await serve(t, { '/': pageOf(...chosen.map(({ html }) => html)), ...routes });
  const size = { width: WIDTH, height: (chosen.length + 1) * ROW };
  const { pictures, warnings } = await capture({
    input: origin,
    browser,
    duration: 1.2,
    ...size,
    ...options,
  });
  for (const warning of warnings) if (!expectedWarnings.test(warning)) t.diagnostic(warning);
  for (const [row, track] of chosen.entries())
    await t.test(track.name, () => assertTrack(pictures, row, { ...track, frames: 36 }));
  assert.deepEqual(
    warnings.filter((warning) => !expectedWarnings.test(warning)),
    [],
  );
  return warnings;
}
