import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { sceneInVersion1 } from '../../dist/compare/baseline/version-1.js';
import { addressText } from '../../dist/play/cues/address.js';
import { AutoZoom } from '../../dist/play/cues/auto-zoom.js';
import { partAlong, partFor } from '../../dist/play/cues/zoom.js';
import { overlap } from '../../dist/system/boxes.js';
import { boxAt, chooseSpot, homeSpot } from '../../dist/compose/placement.js';
import { wrap } from '../../dist/compose/text/wrap.js';
import { readRequest } from '../../dist/scene/request.js';
import { forAll } from '../support/properties.js';

const WHOLE = { x: 0, y: 0, width: 1280, height: 720 };
const upTo = (max, min = 0) => fc.integer({ min, max });
const boxes = (width, height) =>
  fc.record({ x: upTo(1280 - width), y: upTo(720 - height), width: upTo(width, 1), height: upTo(height, 1) });

test('wrapping loses nothing, and no line is too wide', () => {
  forAll(fc.stringMatching(/^[a-c ]{0,80}$/), upTo(30, 1), (text, room) => {
    const lines = wrap(text, room, ({ length }) => length);
    assert.equal(lines.join('').replaceAll(' ', ''), text.replaceAll(' ', ''));
    assert.ok(lines.every(({ length }) => length <= room));
  });
});

test('a caption finds a place clear of a pointer, its goal and a target', () => {
  const size = fc.record({ width: upTo(600, 1), height: upTo(80, 1) });
  forAll(size, boxes(48, 48), boxes(48, 48), boxes(300, 60), (plate, ...others) => {
    const obstacles = others.map((box) => ({ ...box, cost: 1 }));
    const spot = chooseSpot(homeSpot('bottom'), homeSpot('bottom'), plate, WHOLE, obstacles, []);
    assert.ok(obstacles.every((box) => !overlap(box, boxAt(spot, plate, WHOLE))));
  });
});

test('the automatic zoom stays inside the page, shows each target when the pointer arrives, and comes to rest', () => {
  forAll(fc.array(fc.tuple(boxes(80, 60), upTo(30), upTo(30)), { maxLength: 8 }), (steps) => {
    const zoom = new AutoZoom(WHOLE);
    const part = () => partAlong(zoom.move, (each) => partFor(each, WHOLE));
    const pass = (frames) => {
      for (let frame = 0; frame < frames; frame++) {
        zoom.pass(1 / 30);
        const { x, y, width, height } = part();
        assert.ok(Math.min(x, y, 1280 - x - width, 720 - y - height) > -1e-6);
      }
    };
    for (const [target, glide, pause] of steps) {
      zoom.followPointer({ box: target }, glide / 30);
      pass(glide);
      const shown = overlap(part(), target);
      assert.ok(shown.width > target.width - 1e-6 && shown.height > target.height - 1e-6);
      zoom.endStep();
      pass(pause);
    }
    pass(40);
    assert.ok(zoom.isAtRest);
  });
});

test('the address bar shows no login, query, token or secret', () => {
  const cases = [
    [true, 'https://me:pw@example.com/a%20b/index.html?token=1#access=2', 'example.com/a b'],
    [true, 'http://pagereel.localhost/#/inbox?page=2', 'localhost/#/inbox'],
    [true, 'https://example.com/invite/s3cret', 'example.com/invite/•••'],
    [true, 'https://staging.test/share/abc/edit', '•••/•••/edit'],
    ['app.test/', 'http://localhost:5173/settings', 'app.test/settings'],
    ['app.test', 'http://localhost:5173/settings', 'app.test'],
  ];
  for (const [given, href, shown] of cases)
    assert.equal(addressText(given, href, ['s3cret', 'https://staging.test/share/abc']), shown);
});

test('a scene without the newer looks has the digest that stored baselines hold', async () => {
  const steps = [
    { type: { into: '#title', text: 'Record the demo' } },
    { press: 'Enter' },
    { wait: '0.4s' },
    { caption: 'Real clicks, at exact times' },
    { click: 'Write the docs' },
    { click: 'Record the demo' },
    { highlight: '#progress' },
  ];
  const digestWith = async (looks) =>
    sceneInVersion1(await readRequest({ input: 'a', frame: { title: 'Tasks' }, steps, ...looks }));
  assert.equal(await digestWith({}), 'ae23c14f97c81048');
  assert.notEqual(await digestWith({ keys: true }), 'ae23c14f97c81048');
});
