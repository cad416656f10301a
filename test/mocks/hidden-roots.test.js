import assert from 'node:assert/strict';
import { capture, inBrowsers } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import {
  assertTrack,
  checkTracks,
  CSS,
  pageOf,
  puckClip,
  script,
  since,
  svgWith,
} from '../support/tracks.js';

const RUN = 'animation: slide 1.5s linear';
const PUCK = 'width: 12px; height: 16px; background: black';
const MOVE = '<animate attributeName="x" to="540" dur="1.5s"/>';
const svg = (inner) => `<svg xmlns="http://www.w3.org/2000/svg" width="600" height="16">${inner}</svg>`;
const symbol = (id, inner, style = '') =>
  `<symbol id="${id}" overflow="visible"><rect width="12" height="16" style="${style}">${inner}</rect></symbol>`;
const SPRITE = svg(`<style>${CSS}</style>${symbol('sprite', '', RUN)}<use href="#sprite"/>`);

const COPIES = {
  'CSS in a symbol': SPRITE,
  'a use of a use': svg(
    `${symbol('inner', '', RUN)}<defs><use id="outer" href="#inner"/></defs><use href="#outer"/>`,
  ),
  'a use added late': {
    html: script(`setTimeout(() => (track.innerHTML = '${svg('<use href="#sprite"/>')}'), 300)`),
    at: since(300),
  },
  'in a frame of another origin': `<iframe width="600" height="16" scrolling="no" src="data:text/html,${encodeURIComponent(pageOf(SPRITE))}"></iframe>`,
  'SMIL from another svg': `<svg style="display: none">${symbol('far', MOVE)}</svg>${svg('<use href="#far"/>')}`,
};

const PARTS = {
  '::details-content': {
    html: script(
      'setTimeout(() => (puck.open = true), 200)',
      `<details><summary style="display: block"></summary></details><style>
        details::details-content { content-visibility: visible; transition: translate 1.5s linear; ${PUCK} } [open]::details-content { translate: 540px }</style>`,
    ),
    at: since(200),
  },
  "a slider's thumb": `<input type="range" value="0" style="appearance: none; background: none; margin: 0; width: 600px; height: 16px"><style>
    ::-webkit-slider-thumb { appearance: none; ${RUN}; ${PUCK} } ::-moz-range-thumb { ${RUN} }</style>`,
};

inBrowsers('animations in the copies that use elements show follow page time', (t, browser) =>
  checkTracks(t, browser, COPIES),
);

inBrowsers("a symbol's animation counts towards an SVG's length", async (t, browser) => {
  const { pictures } = await capture({ input: `${folderWith(t, { 'a.svg': SPRITE })}/a.svg`, browser });
  assert.equal(pictures.length, 46);
  assertTrack(pictures.slice(0, 45), 0);
});

inBrowsers("animations in the browser's own controls follow page time, or are named", async (t, browser) => {
  if (browser === 'chrome') return checkTracks(t, browser, PARTS);
  const input = folderWith(t, {
    'index.html': pageOf(...Object.values(PARTS).map((track) => track.html ?? track)),
  });
  const { warnings } = await capture({ input, browser, size: '600x48', duration: 0.3 });
  assert.deepEqual(warnings.map((warning) => /inside (\w+) is out of reach/.exec(warning)?.[1]).sort(), [
    'details',
    'input',
  ]);
});

inBrowsers(
  'a transition in a control is named only where it is out of reach, and once it runs',
  async (t, browser) => {
    const input = folderWith(t, {
      'index.html': `<style>
      ::-moz-range-thumb, ::file-selector-button { transition: opacity 1s }
      ::-moz-range-thumb:hover, .faint ::file-selector-button { opacity: 0.2 }</style>
      <input id="hovered" type="range"><input id="idle" type="range"><input id="plain"><p><input id="fading" type="file"></p>
      <script>setTimeout(() => { fading.parentNode.className = 'faint'; plain.focus() }, 100)</script>`,
    });
    const { warnings } = await capture({ input, browser, size: '600x99', duration: 0.2, click: '#hovered' });
    assert.deepEqual(
      warnings.map((warning) => /inside \w*#(\w+) is out of reach/.exec(warning)?.[1] ?? warning),
      browser === 'chrome' ? [] : ['hovered', 'fading'],
    );
  },
);

inBrowsers('animated images that no style can reach are named', async (t, browser) => {
  const gif = puckClip(t, 'a.gif', 10);
  const input = folderWith(t, {
    'index.html': pageOf(
      '<iframe src="framed.gif"></iframe>',
      '<object data="object.gif"></object>',
      '<img src="holder.svg">',
      svg('<use href="sprites.svg#a"/>'),
    ),
    'framed.gif': gif,
    'object.gif': gif,
    'holder.svg': svg(`<image href="data:image/gif;base64,${gif.toString('base64')}"/>`),
    'sprites.svg': svgWith(MOVE, 'id="a"'),
  });
  const { warnings } = await capture({ input, browser, size: '600x80', duration: 0.1 });
  assert.deepEqual(warnings.map((warning) => /image \/(\w+)/.exec(warning)?.[1]).sort(), [
    'framed',
    'holder',
    'object',
    'sprites',
  ]);
});
