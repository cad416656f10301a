import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { cuesOf, withoutOverlap } from '../../dist/record/subtitles/cues.js';
import { subtitleText } from '../../dist/record/subtitles/formats.js';
import { forAll } from '../support/properties.js';

const entry = (kind, text, start, end) => ({ kind, text, start, end });
const textsOf = (text) => cuesOf([entry('say', text, 0, 10)]).map(({ lines }) => lines.join(' '));

test('text stays text in both formats', () => {
  const cues = cuesOf([entry('caption', '<b>a</b> < b & c\n\n{\\an8} --> d', 3661.5, 90_000)]);
  assert.equal(
    subtitleText('a.vtt', cues),
    'WEBVTT\n\n01:01:01.500 --> 25:00:00.000\n&lt;b&gt;a&lt;/b&gt; &lt; b &amp; c\n{\\an8} --&gt; d\n',
  );
  assert.equal(
    subtitleText('a.SRT', cues).replaceAll('\u2060', '|'),
    '1\n01:01:01,500 --> 25:00:00,000\n<|b>a<|/b> < b & c\n{|\\an8} --|> d\n\n',
  );
});

test('a long text is split at a sentence or a comma, also without spaces', () => {
  const parts = [
    'Bill a customer in seconds.',
    'The invoice goes out at once, and is paid by card or by transfer.',
  ];
  assert.deepEqual(textsOf(parts.join(' ')), parts);
  const clauses = [
    'When the customer has opened the invoice twice,',
    'a reminder goes out by itself on the next day',
  ];
  assert.deepEqual(textsOf(clauses.join(' ')), clauses);
  const sentence = '請求書は数秒で作成できます。';
  assert.deepEqual(
    textsOf(sentence.repeat(4)).map((text) => text.replace(' ', '')),
    Array(2).fill(sentence.repeat(2)),
  );
});

test('cues keep every character, fit, and fill the time of their text', () => {
  const piece = fc.oneof(
    fc.constantFrom(' ', '. ', ', ', '\n', '\n\n', 'word ', '請求書', '😀', 'x'.repeat(50)),
    fc.string(),
  );
  forAll(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
    const text = `a${pieces.join('')}`;
    const cues = cuesOf([entry('caption', text, 1, 61)]);
    assert.equal(
      cues
        .flatMap(({ lines }) => lines)
        .join('')
        .replace(/\s/g, ''),
      text.replace(/\s/g, ''),
    );
    assert.deepEqual([1000, ...cues.map(({ end }) => end)], [...cues.map(({ start }) => start), 61_000]);
    for (const { lines, start, end } of cues)
      assert.ok(
        start < end &&
          lines.length <= 2 &&
          lines.every((line) => line.trim() && [...line].length <= 42 && line.isWellFormed()),
      );
  });
});

test('a caption and a line at one time are both kept, unless they say the same', () => {
  const cues = cuesOf([
    entry('caption', 'Look', 0, 3),
    entry('say', 'Look', 0, 1),
    entry('say', 'Here', 2, 4),
    entry('step', 'wait 1', 0, 1),
  ]);
  const shown = (each) => each.map(({ lines, start, end }) => `${start}-${end} ${lines}`);
  assert.deepEqual(shown(cues), ['0-3000 Look', '2000-4000 Here']);
  assert.deepEqual(shown(withoutOverlap(cues)), ['0-2000 Look', '2000-3000 Look,Here', '3000-4000 Here']);
});
