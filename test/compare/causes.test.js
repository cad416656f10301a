import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { shortened } from '../../dist/compare/report/wording.js';
import { compare } from '../support/api.js';
import { BROWSERS } from '../support/capture.js';
import { forAll } from '../support/properties.js';
import { folderWith } from '../support/site.js';

const needsBoth = { skip: new Set(BROWSERS).size < 2 && 'it needs two browsers' };

/** Five changes, each of which shows in several elements. */
const page = (isChanged) => {
  const either = (before, after) => (isChanged ? after : before);
  return `<!doctype html><style>
    body { margin: 8px; font: 16px/24px sans-serif } p { margin: 4px 0 } main { width: 180px } body > :not(main) { position: absolute; left: 220px; margin: 0 }
    .more { overflow: hidden; max-height: 0; opacity: 0; transition: all .6s ${either('ease', 'linear')} }
    .open .more { max-height: 90px; opacity: 1 }
    li { animation: slide .5s ${either('ease', 'ease-in')} both } @keyframes slide { from { translate: 60px } }</style>
  <main id="m"><div class="panel more"><p>One <b>bold</b> word<p>Two <b>bold</b><p><i>Three</i></div>
    <p>Below <b>it</b></p><div class="panel" style="background: gold">Foot</div></main>
  <ul style="top: 0"><li>a<li style="animation-delay: .1s">b<li style="animation-delay: .2s">c</ul>
  <section style="top: 90px; color: ${either('black', 'red')}" data-testid="note">Some <b>words</b><p>and more</section>
  <div style="top: 170px"><button style="padding: ${either(4, 9)}px">Save <b>all</b></button> <u>beside</u></div>
  <h2 style="top: 230px; font-size: 16px">${either('Hi', 'Welcome back')} <b>Ann</b></h2>
  <script>setTimeout(() => (m.className = 'open'), 150)</script>`;
};

test('one cause is one row, which names its element, between inputs and against a baseline', async (t) => {
  const folder = folderWith(t, { 'a.html': page(false), 'b.html': page(true) });
  const [a, b, baseline, out] = ['a.html', 'b.html', 'kept', 'out'].map((name) => join(folder, name));
  const options = { browser: BROWSERS[0], size: '400x270', fps: 10, duration: 0.8, out };
  await compare({ ...options, input: a, baseline, updateBaseline: true });
  for (const sides of [
    { input: a, other: b },
    { input: b, baseline },
  ]) {
    const { ranges } = await compare({ ...options, ...sides });
    const rows = ranges.map(({ element, role, alike, cause }) => [
      role ?? element.replace(/:nth.*/, ''),
      alike,
      cause?.property,
      ...(cause?.values ?? []),
    ]);
    assert.deepEqual(rows.sort(), [
      ['[data-testid="note"]', 0, 'color', 'rgb(0, 0, 0)', 'rgb(255, 0, 0)'],
      ['button "Save all"', 0, 'padding-top', '4px', '9px'],
      ['div.more', 0, 'transition', '600ms ease', '600ms linear'],
      ['heading "Welcome back Ann"', 0, undefined, sides.other ? 'Hi' : '', 'Welcome back'],
      ['li', 2, 'animation', '500ms ease', '500ms ease-in'],
    ]);
  }
});

test(
  'what draws the same passes between browsers, and so does a form, until it differs',
  needsBoth,
  async (t) => {
    const folder = folderWith(t, {
      'index.html': `<!doctype html><style>body { font: 16px/24px sans-serif } p { margin: 8px 0 }
      .field { border: 1px solid #888; border-radius: 4px; padding: 4px; font: inherit }
      #go { border: 0; padding: 6px 12px; background: #36c; color: #fff; font: inherit }
      #icon { display: inline-block; width: 10px; height: 10px; background: #c33 }</style>
    <p><label>Find <input type="search"></label> <button>Go</button> now
    <p><input type="search" class="field" id="field" value="abc"> <button id="go">Go</button> <i id="icon"></i>
    <p id="still">Stays put<p id="turned" style="rotate: 3deg; width: 100px">Turned
    <script>
      const at = (frame, change) => setTimeout(change, frame * 200 - 100);
      at(1, () => go.focus({ focusVisible: true }));
      at(2, () => field.focus());
      if (/Firefox/.test(navigator.userAgent)) {
        still.style = 'translate: 0px; scale: 1';
        turned.style = 'transform: rotate(3deg); width: 100px';
        at(3, () => (icon.style.background = '#3a3'));
        at(4, () => ((icon.style = ''), (field.style.width = '120px')));
      }
    </script>`,
    });
    const { ranges } = await compare({
      input: folder,
      out: join(folder, 'out'),
      size: '400x170',
      fps: 5,
      duration: 1,
    });
    assert.deepEqual(ranges.map(({ element, firstFrame }) => [element, firstFrame]).sort(), [
      ['i#icon', 3],
      ['input#field', 4],
    ]);
  },
);

test('long names are cut around the part that differs', () => {
  const part = fc.string({ unit: fc.constantFrom('a', '/', '😀'), maxLength: 90, size: 'max' });
  forAll(part, part, (before, after) => {
    const names = shortened([`${before}X${after}`, `${before}YZ${after}`], 24);
    assert.deepEqual([names[0].includes('X'), names[1].includes('YZ')], [true, true]);
    assert.ok(names.every((name) => [...name].length <= 24));
  });
});
