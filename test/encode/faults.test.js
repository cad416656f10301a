import assert from 'node:assert/strict';
import {
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { frameOfName, nameOfFrame, readNumbering } from '../../dist/encode/files/numbering.js';
import { Encoder, planEncoding } from '../../dist/encode/index.js';
import {
  barAt,
  decode,
  encode,
  enterScratch,
  fakeFfmpeg,
  inJob,
  noise,
  PACKERS,
  POSIX,
  requestFor,
  SIZE,
  stepOf,
} from './support.js';

const bars = (count) => Array.from({ length: count }, (_, step) => barAt(step));
const listing = (folder = '.') =>
  readdirSync(folder)
    .filter((name) => name !== 'ffmpeg')
    .sort();

/** Checks that `work` fails, and leaves the folder as it was. */
async function failsCleanly(work, expected) {
  writeFileSync('kept.mp4', 'yesterday');
  await assert.rejects(work, { name: 'RecordingError', ...expected });
  assert.deepEqual([listing(), readFileSync('kept.mp4', 'utf8')], [['kept.mp4'], 'yesterday']);
}

/** A fake ffmpeg that runs `script` when it is started to read the frames, and the real ffmpeg otherwise. */
const whenPiping = (script) => fakeFfmpeg(`case "$*" in *pipe:0*) ${script};; *) exec "$REAL" "$@";; esac`);

async function start(job, outputs, options) {
  return new Encoder(await planEncoding(requestFor(outputs, options), job), { ...SIZE, format: 'png' }, job);
}

test('any file name works', POSIX, async (t) => {
  enterScratch(t);
  const names = ['-a:b 100%.mp4', 'pipe:1.gif', `it's [%d];é.mkv`];
  const { written } = await encode(bars(2), [...names, 'new/%d/-100%% %02d.PNG']);
  assert.deepEqual(listing(), [...names, 'new'].sort());
  assert.deepEqual(listing('new/%d'), ['-100% 00.PNG', '-100% 01.PNG']);
  const bytes = listing('new/%d').reduce((sum, name) => sum + statSync(`new/%d/${name}`).size, 0);
  assert.deepEqual(written[3], { path: 'new/%d/-100%% %02d.PNG', bytes });
});

test('an output that is a link is written through, and keeps its permissions', POSIX, async (t) => {
  enterScratch(t);
  writeFileSync('real.mp4', 'yesterday', { mode: 0o600 });
  symlinkSync('real.mp4', 'link.mp4');
  await encode(bars(1), 'link.mp4');
  assert.deepEqual(
    [lstatSync('link.mp4').isSymbolicLink(), statSync('real.mp4').mode & 0o777],
    [true, 0o600],
  );
  assert.equal((await decode('real.mp4')).length, 1);
});

test('a shorter sequence removes our own older frames, and only warns about others', async (t) => {
  enterScratch(t);
  await encode(bars(4), '%02d.png');
  copyFileSync('03.png', '003.png');
  writeFileSync('03.png', await PACKERS.png(barAt(9)));
  const { warnings } = await encode(bars(2).reverse(), '%02d.png');
  assert.deepEqual(listing(), ['00.png', '003.png', '01.png', '03.png']);
  assert.deepEqual((await decode('%02d.png')).map(stepOf), [1, 0]);
  assert.match(warnings[0], /older files.*\(1, such as "03.png"\)/);
});

test('a frame name always leads back to its number', () => {
  const part = fc.stringMatching(/^[a-z0-9% .-]{0,6}$/).map((text) => text.replaceAll('%', '%%'));
  const property = fc.property(part, fc.nat(9), part, fc.nat(1e6), (before, digits, after, index) => {
    const numbering = readNumbering(`${before}%0${digits}d${after}.png`);
    assert.equal(frameOfName(numbering, nameOfFrame(numbering, index)), index);
  });
  fc.assert(property, { seed: 1 });
});

test('if one output cannot be put in place, none is', async (t) => {
  enterScratch(t);
  writeFileSync('kept.mp4', 'yesterday');
  const beforeCommit = () => mkdirSync('late.gif');
  await assert.rejects(
    encode(bars(2), ['kept.mp4', 'new/deep/%d.png', 'late.gif'], { beforeCommit }),
    /late.gif/,
  );
  assert.deepEqual([listing(), readFileSync('kept.mp4', 'utf8')], [['kept.mp4', 'late.gif'], 'yesterday']);
});

const corrupt = (png) => png.fill(0xff, png.indexOf('IDAT') + 4, png.length - 16);
for (const [name, damage, message, options] of [
  ['another size', () => PACKERS.png(barAt(0, { width: 8, height: 8 })), /96x64 PNG.*8x8/],
  ['a missing end', (png) => png.subarray(0, -20), /damaged/],
  ['corrupt pixels', corrupt, /damaged/],
  ['corrupt pixels that only ffmpeg reads', corrupt, /ffmpeg/, { pixFmt: 'yuv444p' }],
]) {
  test(`a picture with ${name} fails the recording`, async (t) => {
    enterScratch(t);
    const pack = async (frame, index) =>
      index === 1 ? damage(await PACKERS.png(frame)) : PACKERS.png(frame);
    await failsCleanly(() => encode(bars(3), ['kept.mp4', 'new/a.gif'], { pack, ...options }), { message });
  });
}

for (const [name, script, message] of [
  ['exits with 0 at once', 'exit 0', /ffmpeg/],
  [
    'hits a full disk but exits with 0',
    '"$REAL" "$@"; echo "[error] No space left on device" >&2',
    /ffmpeg.*disk is full/,
  ],
  [
    'fails at the very end',
    '"$REAL" "$@"; echo "[fatal] Broken trailer" >&2; exit 3',
    /ffmpeg exited with code 3: Broken trailer/,
  ],
  ['may not write a file that large', 'ulimit -f 1; exec "$REAL" "$@"', /ffmpeg/],
]) {
  test(`an ffmpeg that ${name} fails the recording`, POSIX, async (t) => {
    enterScratch(t);
    await failsCleanly(() => encode(bars(3), 'kept.mp4', { ffmpegPath: whenPiping(script) }), { message });
  });
}

test('a video that lost a frame inside ffmpeg fails the recording', POSIX, async (t) => {
  enterScratch(t);
  const ffmpegPath = whenPiping(
    'for a; do shift; [ "$a" = libx264 ] && set -- "$@" "$a" -frames:v 2 || set -- "$@" "$a"; done; exec "$REAL" "$@"',
  );
  await failsCleanly(() => encode(bars(3), 'kept.mp4', { ffmpegPath }), {
    message: /ffmpeg (stored|took) 2 of 3 frames/,
  });
});

test('an ffmpeg that is killed between frames fails the job', POSIX, async (t) => {
  enterScratch(t);
  const work = async (job) => {
    await start(job, 'kept.mp4', { ffmpegPath: whenPiping('kill -9 $$') });
    await job.guard(new Promise(() => {}));
  };
  await failsCleanly(() => inJob(work), { message: /ffmpeg was killed by SIGKILL/ });
});

test('writing waits for a stalled ffmpeg, until the job is interrupted', POSIX, async (t) => {
  enterScratch(t);
  const controller = new AbortController();
  const image = await PACKERS.png(noise(1));
  let written = 0;
  const work = async (job) => {
    const encoder = await start(job, 'kept.mp4', { ffmpegPath: whenPiping('exec sleep 600') });
    // The loop below lets this callback run only once a write is blocked by back-pressure.
    setImmediate(() => controller.abort());
    for (; written < 5000; written++) await encoder.write({ data: image });
  };
  await failsCleanly(() => inJob(work, { signal: controller.signal }), { name: 'InterruptedError' });
  assert.ok(written * image.length < 8e6, `${written} frames were queued`);
});
