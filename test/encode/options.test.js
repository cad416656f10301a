import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { ENCODING } from '../../dist/options/encoding.js';
import { parseGroup } from '../../dist/options/parse.js';

const SEEDED = { seed: 1, numRuns: 500 };
const read = (name, given) => parseGroup(ENCODING, { [name]: given })[name];

test('values are read as people type them', () => {
  for (const [name, given, expected] of [
    ['bitrate', '800k', 800_000],
    ['bitrate', '2,5 Mbps', 2_500_000],
    ['maxSize', '5MB', 5_000_000],
    ['maxSize', '1.5 mib', 1_572_864],
    ['maxSize', 4096, 4096],
    ['codec', 'HEVC', 'h265'],
    ['profile', 4444, '4444'],
    [
      'metadata',
      ['a=b=c', 'empty='],
      [
        ['a', 'b=c'],
        ['empty', ''],
      ],
    ],
    ['metadata', { take: 2 }, [['take', '2']]],
    [
      'ffmpegArgs',
      String.raw`-a 'b c' -d "e \"f\"" g\ h C:\x\ `.trim(),
      ['-a', 'b c', '-d', 'e "f"', 'g h', 'C:\\x\\'],
    ],
    ['ffmpegArgs', ['-g', 10], ['-g', '10']],
  ]) {
    assert.deepEqual(read(name, given), expected);
  }
});

test('a bad value names the option and the value', () => {
  for (const [name, given, message] of [
    ['bitrate', '500', /--bitrate must.*800k.*got "500"/],
    ['maxSize', 'small', /--max-size must.*got "small"/],
    ['maxSize', '1,500kB', /unambiguous/],
    ['metadata', 'title', /--metadata must be key=value/],
    ['ffmpegArgs', '-a "b', /--ffmpeg-args must close its " quote/],
    ['preset', 'quick', /--preset must be ultrafast/],
  ]) {
    assert.throws(() => read(name, given), { name: 'UsageError', message });
  }
});

test('any quoted words come back unchanged', () => {
  const quote = (word) => `'${word.replaceAll("'", String.raw`'\''`)}'`;
  const property = fc.property(fc.array(fc.string()), (words) => {
    assert.deepEqual(read('ffmpegArgs', words.map(quote).join(' ')), [...words]);
  });
  fc.assert(property, SEEDED);
});

test('any value is either read or refused as wrong usage', () => {
  const property = fc.property(fc.constantFrom(...Object.keys(ENCODING)), fc.anything(), (name, given) => {
    try {
      assert.ok(!Number.isNaN(read(name, given)));
    } catch (error) {
      assert.equal(error.name, 'UsageError');
    }
  });
  fc.assert(property, SEEDED);
});
