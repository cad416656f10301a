import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { UsageError } from '../../dist/index.js';
import { instantOf } from '../../dist/options/date-value.js';
import { OPTIONS, parseSettings } from '../../dist/options/schema.js';
import { forAll } from '../support/properties.js';

const read = (name, given) => parseSettings({ [name]: given })[name];

test('every way to write a time gives the same seconds', () =>
  forAll(fc.integer({ min: 1, max: 86_399_999 }), (ms) => {
    const seconds = (ms / 1000).toFixed(3);
    const clock = new Date(ms).toISOString().slice(11, 23);
    const forms = [
      ms / 1000,
      seconds,
      `${seconds}s`,
      ` ${seconds} S `,
      `${ms}ms`,
      `${seconds}0`.replace('.', ','),
    ];
    for (const form of [...forms, clock, clock.replace('.', ',')])
      assert.ok(Math.abs(read('duration', form) - ms / 1000) < 1e-9, `${form}`);
  }));

test('a rate is kept as an exact fraction', () => {
  assert.deepEqual(read('fps', 30000 / 1001), { numerator: 30000, denominator: 1001 });
  assert.deepEqual(read('fps', '29,97'), { numerator: 2997, denominator: 100 });
  forAll(fc.integer({ min: 1, max: 1001 }), fc.integer({ min: 0, max: 239 }), (below, extra) => {
    const above = below * Math.max(1, extra) + (extra > 1 ? 1 : 0);
    const { numerator, denominator } = read('fps', `${above}/${below}`);
    assert.equal(numerator * below, denominator * above);
  });
});

test('a size may have any sign between its sides', () => {
  const side = fc.integer({ min: 1, max: 8192 });
  forAll(side, side, fc.constantFrom('x', 'X', '×', ' x ', '*'), (width, height, sign) =>
    assert.deepEqual(read('size', `${width}${sign}${height}`), { width, height }),
  );
});

test('a local date is that reading of the clock in the time zone', () => {
  const zones = fc.constantFrom('UTC', 'Europe/Paris', 'America/St_Johns', 'Asia/Kathmandu');
  forAll(fc.integer({ min: 4000, max: 30_000 }), zones, (day, timeZone) => {
    const noon = `${new Date(day * 864e5).toISOString().slice(0, 10)} 12:00:00`;
    assert.equal(new Date(instantOf(read('date', noon), timeZone)).toLocaleString('sv', { timeZone }), noon);
  });
});

test('any value for any option is taken, or refused by the name of its flag', () =>
  forAll(
    fc.constantFrom(...Object.keys(OPTIONS)),
    fc.oneof(fc.string(), fc.jsonValue(), fc.double()),
    (name, given) => {
      try {
        read(name, given);
      } catch (error) {
        assert.ok(error instanceof UsageError, error.stack);
        assert.equal(/^--(\S+) must /.exec(error.message)[1].replaceAll('-', ''), name.toLowerCase());
      }
    },
  ));

test('what could mean two things is refused with both meanings', () => {
  assert.throws(() => read('duration', '1,500'), /1500 or 1\.500/);
  assert.throws(() => read('size', '4K'), /3840x2160 or 4096x2160/);
});

test('other spellings are understood, and a mistyped name gets a suggestion', () => {
  assert.equal(read('browser', 'Chromium'), 'chrome');
  assert.deepEqual(read('background', '1E293B'), { red: 30, green: 41, blue: 59, alpha: 1 });
  assert.throws(() => parseSettings({ durration: 2 }), /Did you mean "duration"/);
});

test('a bad header or cookie is refused without being repeated', () => {
  for (const name of ['header', 'cookie'])
    assert.throws(
      () => read(name, 'a: b=hunter2\r\nX: y'),
      (error) => error instanceof UsageError && !error.message.includes('hunter2'),
    );
});
