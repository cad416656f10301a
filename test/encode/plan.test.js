import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { formatTable } from '../../dist/encode/describe.js';
import { describeFormats, findFfmpeg } from '../../dist/encode/index.js';
import { enterScratch, fakeFfmpeg, ffmpeg, plan, POSIX } from './support.js';

const refused = (work, message) => assert.rejects(work, { name: 'UsageError', message });

for (const [outputs, options, message] of [
  ['a.avi', {}, /"a.avi" must be a file that ends in .mp4/],
  ['a.mp4/', {}, /must be a file/],
  ['a.png', {}, /frames\/%04d.png.*\.apng/],
  ['%d-%d.png', {}, /needs one place/],
  ['a.mp4', { codec: 'prores' }, /--codec "prores" does not work with "a.mp4".*\.mov files/],
  [['a.webm', 'a.mp4'], { alpha: true }, /--alpha cannot be kept in "a.mp4".*\.webm.*--split-alpha/],
  ['a.webm', { alpha: true, lossless: true }, /lossless VP9\). Write .mov \(qtrle\), .mkv \(ffv1\)/],
  ['a.mov', { alpha: true, profile: 'hq' }, /--profile "hq" does not work with --alpha. Use --profile 4444/],
  ['a.webm', { alpha: true, pixFmt: 'yuv420p' }, /has no alpha.*yuva420p/],
  ['a.mov', { codec: 'prores', lossless: true }, /--lossless does not work.*--codec qtrle/],
  ['a.gif', { lossless: true }, /--lossless does not work/],
  ['a.mkv', { crf: 20 }, /--crf does not work with "a.mkv" \(FFV1\).*--codec h264/],
  ['a.mp4', { crf: 20, lossless: true }, /without --lossless/],
  ['a.mp4', { crf: 52 }, /between 0 and 51/],
  ['a.webm', { crf: 20.5 }, /whole number/],
  ['a.mp4', { crf: 0, profile: 'main' }, /--crf 1 or more/],
  ['a.mp4', { crf: 20, bitrate: '1M' }, /Give one of them/],
  ['a.mp4', { profile: 'constructor' }, /Choose high, main, baseline/],
  ['a.mp4', { profile: 'baseline', pixFmt: 'yuv444p' }, /Use --profile high444/],
  ['a.mp4', { profile: 'baseline', lossless: true }, /does not work with --lossless/],
  ['a.mp4', { tune: 'cartoon' }, /Choose animation/],
  ['a.mp4', { loop: 0 }, /\.gif, \.webp or \.apng/],
  ['a.mov', { maxSize: '1MB' }, /--max-size does not work/],
  ['a.gif', { pageAudio: true }, /--page-audio does not work/],
  ['a.gif', { splitAlpha: true }, /--split-alpha does not work/],
  [['a.mp4', './a.mp4'], {}, /named twice/],
  [['a.mp4', 'a.alpha.mp4'], { splitAlpha: true }, /"a.alpha.mp4" is named twice/],
  [`new/${'a'.repeat(300)}.mp4`, {}, /Cannot write/],
  ['a.mp4', { audio: 'gone.wav' }, /"gone.wav" was not found/],
  ['a.mp4', { ffmpegArgs: '-an other.mp4' }, /"other.mp4" where an option should be/],
  ['a.mp4', { ffmpegArgs: '-g' }, /needs a value/],
  ['a.mp4', { ffmpegArgs: '-no-such-option 1' }, /ffmpeg refuses --ffmpeg-args.*such-option/],
  ['a.mp4', { ffmpegArgs: '-x264-params keyimt=1' }, /keyimt/],
  ['a.mp4', { ffmpegArgs: '-vf sparkle' }, /sparkle/],
  ['a.mp4', { ffmpegPath: './no-such-ffmpeg' }, /no-such-ffmpeg.*pagereel doctor --install/],
  ['a.mp4', { ffmpegPath: process.execPath }, /is not a working ffmpeg/],
]) {
  test(`refuses ${String(outputs).slice(0, 30)} with ${JSON.stringify(options)}`, async (t) => {
    enterScratch(t);
    await refused(plan(outputs, options), message);
    assert.deepEqual(readdirSync('.'), []);
  });
}

test('an option applies to the outputs that can use it', async (t) => {
  enterScratch(t);
  const { outputs, warnings } = await plan(['a.mp4', 'a.mov', 'a.gif'], {
    crf: 30,
    profile: 'lt',
    loop: 2,
    draft: true,
  });
  assert.deepEqual(
    outputs.map(({ crf, profile, loop }) => [crf, profile, loop]),
    [
      [30, undefined, 0],
      [undefined, 'lt', 0],
      [undefined, undefined, 2],
    ],
  );
  assert.deepEqual([outputs[0].preset, warnings], ['ultrafast', []]);
});

test('a choice that will not play on phones is a warning', async (t) => {
  enterScratch(t);
  for (const options of [{ profile: 'high444' }, { pixFmt: 'yuv422p' }, { lossless: true }, { crf: 0 }]) {
    assert.match((await plan('a.mp4', options)).warnings[0], /will not play on most phones/);
  }
});

test('refuses what is in the way of an output, and sound files that are not', async (t) => {
  enterScratch(t);
  mkdirSync('folder.mp4');
  writeFileSync('text.wav', 'hello');
  ffmpeg('-f', 'lavfi', '-i', 'color=d=0.1', 'mute.mp4');
  await refused(plan('folder.mp4'), /is a folder/);
  await refused(plan('text.wav/a.mp4'), /Cannot write "text.wav\/a.mp4"/);
  await refused(plan('a.mp4', { audio: 'text.wav' }), /cannot be read by ffmpeg/);
  await refused(plan('a.mp4', { audio: 'mute.mp4' }), /has no sound/);
  await refused(plan('mute.mp4', { audio: 'mute.mp4' }), /is also an output/);
});

test('sees through links', POSIX, async (t) => {
  enterScratch(t);
  symlinkSync('.', 'here');
  await refused(plan(['a.mp4', 'here/a.mp4']), /named twice/);
});

test('refuses an ffmpeg that is too old or lacks the encoder', POSIX, async (t) => {
  enterScratch(t);
  await refused(findFfmpeg(fakeFfmpeg('echo "ffmpeg version 4.2.7"')), /4.2.7, but 4.4 or newer/);
  const ffmpegPath = fakeFfmpeg('printf "ffmpeg version N-1\\n V....D libvpx-vp9  VP9\\n"');
  await refused(plan('a.mp4', { ffmpegPath }), /no libx264 encoder.*--codec vp9/);
});

test('the manual and the help show the table of formats', () => {
  const manual = readFileSync(new URL('../../docs/formats.md', import.meta.url), 'utf8');
  const [table] = /^\| Codec .*?\n\n/ms.exec(manual);
  const [headings, , ...rows] = table
    .trim()
    .split('\n')
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  assert.deepEqual([headings, ...rows], formatTable());
  assert.deepEqual(
    describeFormats()
      .split('\n')
      .map((line) => line.split(/ {2,}/)),
    formatTable(),
  );
});
