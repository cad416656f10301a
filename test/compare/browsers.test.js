import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { compare } from '../support/api.js';
import { BROWSERS } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { FAULTS, faultsPage, firstFrames } from './pages.js';

const needsBoth = { skip: new Set(BROWSERS).size < 2 };
const SENTENCE = 'Sphinx of black quartz, judge my vow; pack my box with 12,345 (five dozen) jugs. ';

const BUSY_PAGE = `<!doctype html><meta charset="utf-8">
<style>
  body { margin: 16px; font: 16px/24px Arial, "DejaVu Sans", sans-serif; color: #222; }
  p, ul, h1 { margin: 8px 0; white-space: nowrap; }
  .dark { background: #0f172a; color: #cbd5e1; font-size: 13px; padding: 8px; border-radius: 8px; }
  #card, #ring, svg { position: fixed; }
  #card { top: 70px; padding: 20px; border-radius: 12px; background: linear-gradient(#f06, #fa0); box-shadow: 0 6px 20px #0005; animation: drift 1s linear; }
  #ring { right: 40px; top: 300px; width: 40px; height: 40px; border: 4px solid #ddd; border-top-color: #36c; border-radius: 50%; animation: turn 0.9s linear infinite; }
  svg { right: 140px; top: 300px; }
  @keyframes drift { to { transform: translate(411px, 37px) rotate(20deg); } }
  @keyframes turn { to { rotate: 1turn; } }
</style>
<h1 style="line-height: 40px">A page of text</h1>
<p>${SENTENCE}<p><a href="#">A link</a>, <b>bold</b> and <i>italic</i> words<p class="dark">${SENTENCE}
<p style="font-size: 11px; color: #777">${SENTENCE}<ul><li>First<li>Second</ul>
<p id="live"></p><p id="posted"></p><p id="local"></p>
<div id="card">Card</div><div id="ring"></div>
<svg width="48" height="48"><circle cx="24" cy="24" r="3" fill="none" stroke="#000" stroke-width="2"><animate attributeName="r" to="20" dur="0.7s" repeatCount="indefinite"/></circle></svg>
<script>
  const show = (line, number) => (line.style = 'height: 10px; background: #080; width: ' + (20 + (number % 40) * 10) + 'px');
  const ask = (line, options) => fetch('/count', options).then((reply) => reply.text()).then((text) => show(line, text));
  setInterval(() => ask(live), 250);
  ask(posted, { method: 'POST', body: crypto.randomUUID() });
  show(local, Date.now() + Math.floor(Math.random() * 1e6));
</script>`;

test('text, anti-aliasing, live data, the date and chance raise no alarm', needsBoth, async (t) => {
  let count = 0;
  const { origin, requests } = await serve(t, {
    '/': BUSY_PAGE,
    '/count': (_request, response) =>
      response.setHeader('cache-control', 'no-store').end(String(7 * count++)),
  });
  const result = await compare({ input: origin, out: folderWith(t), size: '720x400', fps: 15, duration: 1 });
  assert.deepEqual(
    [result.passed, result.firstDifference, result.ranges, result.warnings],
    [true, null, [], []],
  );
  assert.deepEqual(
    [result.judging, ...result.sides.map(({ name }) => name)],
    ['lenient', 'Chrome', 'Firefox'],
  );
  assert.equal(requests.filter(({ method }) => method === 'POST').length, 1);
});

test('finds small faults that only one browser has', needsBoth, async (t) => {
  const folder = folderWith(t, { 'index.html': faultsPage('/Firefox/.test(navigator.userAgent)') });
  const options = { browsers: ['firefox', 'chrome'], size: '480x240', fps: 10, duration: 2 };
  const result = await compare({ input: folder, out: join(folder, 'out'), ...options });
  assert.deepEqual(firstFrames(result), FAULTS);
  const shifted = result.ranges.filter(({ shift }) => shift);
  assert.deepEqual(
    shifted.map(({ element, shift }) => [element, shift.frames]),
    [['div#late', -2]],
  );
});
