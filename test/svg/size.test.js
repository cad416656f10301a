import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { endOfRootStartTag, fitSvg, readSvg } from '../../dist/svg/index.js';

const read = (root, body = '') => readSvg(Buffer.from(`<svg ${root}>${body}</svg>`), 'a.svg');
const sheet =
  '<style>@media print{svg{width:1px}} #a{width:70px} svg,g{width:2px;height:30px} .b{height:3px}</style>';

const STATED = [
  ['width="1in" height="2.54CM"', 96, 96],
  ['width="72pt" height=" 6pc "', 96, 96],
  ['width="1e2" height="25.4mm" viewBox="0 0 1 1"', 100, 96],
  ['width="2em" height="2ex" font-size="20"', 40, 20],
  ['viewBox="-5,-5,60.5,30"', 60.5, 30],
  ['width="100%" height="100%" viewBox="0 0 60 30"', 60, 30],
  ['width="120" viewBox="0 0 60 30"', 120, 60],
  ['width="auto" height="60" viewBox="0 0 60 30"', 120, 60],
  ['width="1" height="9" style="stroke-width:4px; WIDTH: 50px; height:100%"', 50, 9],
  ['id="a" width="5"', 70, 30, sheet],
];
for (const [root, width, height, body] of STATED) {
  test(`<svg ${root}> is ${width}×${height}`, () => {
    const svg = read(root, body);
    assert.deepEqual(
      [+svg.width.toFixed(6), +svg.height.toFixed(6), svg.sizeIsGuessed],
      [width, height, false],
    );
  });
}

test('a side that is not stated is that of an image in a browser, or as far as the shapes reach', () => {
  const size = ({ width, height, sizeIsGuessed }) => [width, height, sizeIsGuessed];
  assert.deepEqual(size(read('', '<defs><rect width="999"/></defs>')), [300, 150, true]);
  assert.deepEqual(size(read('width="80"', '<circle cx="400" cy="200" r="20"/>')), [80, 220, true]);
  const path = '<g transform="translate(10 20)"><path d="M100 100h300v200zl5 5"/></g>';
  assert.deepEqual(size(read('viewBox="wrong"', path)), [410, 320, true]);
});

test('a picture of no size is refused', () => {
  for (const root of ['width="0"', 'viewBox="0 0 0 9"'])
    assert.throws(() => read(root), /a\.svg: .*draws nothing/);
});

test('the root is made to scale, and nothing else changes', () => {
  const body = "\n<rect  width='9' />\r\n<!-- note -->";
  const { markup } = read(`width="40" height="20" preserveAspectRatio="none" style='font:9px "A"'`, body);
  assert.match(markup, /viewBox="0 0 40 20"/);
  assert.match(markup, /preserveAspectRatio="xMinYMin"/);
  assert.match(markup, /font:9px &#34;A&#34;;width:100%!important.*max-width:none!important/);
  assert.equal(markup.slice(endOfRootStartTag(markup)), `${body}</svg>`);
  assert.ok(endOfRootStartTag(readSvg(Buffer.from('<svg/>'), 'a.svg').markup));
});

test('a fractional size stays on the pixel grid, unless its viewBox has another shape or moves', () => {
  const isAnchored = (viewBox, body) =>
    read(`width="9.1" height="5" viewBox="${viewBox}"`, body).markup.includes('xMinYMin');
  assert.ok(isAnchored('0 0 91 50'));
  assert.ok(!isAnchored('0 0 50 50') && !isAnchored('0 0 91 50', '<set attributeName="viewBox"/>'));
});

test('fitSvg rounds an own size up, keeps the shape and centres', () => {
  const whole = (width, height) => ({ width, height, box: { x: 0, y: 0, width, height } });
  assert.deepEqual(fitSvg({ width: 583.029, height: 200.000005 }, {}), whole(584, 200));
  assert.deepEqual(fitSvg({ width: 55, height: 80 }, { height: 160 }), whole(110, 160));
  const { box } = fitSvg({ width: 24, height: 24 }, { width: 3840, height: 2160 });
  assert.deepEqual(box, { x: 840, y: 0, width: 2160, height: 2160 });
});

test('any picture fits inside any viewport, and touches two of its sides', () => {
  const [own, wanted] = [fc.double({ min: 0.01, max: 1e5, noNaN: true }), fc.integer({ min: 1, max: 8192 })];
  const property = fc.property(own, own, wanted, wanted, (ownWidth, ownHeight, width, height) => {
    const { box, ...viewport } = fitSvg({ width: ownWidth, height: ownHeight }, { width, height });
    assert.deepEqual(viewport, { width, height });
    assert.ok(Object.values(box).every((value) => Number.isInteger(value) && value >= 0));
    assert.ok(box.x + box.width <= width && box.y + box.height <= height);
    assert.ok(box.width === width || box.height === height);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
