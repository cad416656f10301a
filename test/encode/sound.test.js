import assert from 'node:assert/strict';
import { statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { test } from 'node:test';
import {
  assertNear,
  barAt,
  encode,
  chaptersOf,
  enterScratch,
  ffmpeg,
  listen,
  needs,
  noise,
  probe,
} from './support.js';

const seconds = (count) => Array(30 * count).fill(barAt(0));
const clip = (file, changes) => ({
  source: 'page',
  file: resolve(file),
  at: 0,
  from: 0,
  duration: 1,
  rate: 1,
  volume: 1,
  preservesPitch: true,
  ...changes,
});

/** A mono file of four seconds at half volume, whose nth second has 200 × n Hz. */
function makeScale(file) {
  ffmpeg('-f', 'lavfi', '-i', 'aevalsrc=0.5*sin(2*PI*200*t*(1+floor(t))):d=4:s=44100', `file:${file}`);
}

test('--audio is offset by --start, cut to length, and suits each container', needs('libopus'), async (t) => {
  enterScratch(t);
  makeScale('-a:b.mp3');
  const codecs = { 'a.mp4': 'aac', 'a.webm': 'opus', 'a.mkv': 'flac', 'a.mov': 'pcm_s16le' };
  await encode(seconds(1), [...Object.keys(codecs), 'a.gif'], { audio: '-a:b.mp3', start: 1.5 });
  for (const [file, codec] of Object.entries(codecs)) {
    const { between, duration } = listen(file);
    assert.equal(probe(file).audio.codec_name, codec);
    assertNear([between(0.05, 0.45).hertz, between(0.55, 0.95).hertz], [400, 600], 5);
    assertNear([duration, between(0.1, 0.4).peak, Number(probe(file).video.start_time)], [1, 0.5, 0], 0.035);
  }
});

test('a short --audio never shortens the video', async (t) => {
  enterScratch(t);
  makeScale('scale.wav');
  await encode(seconds(2), 'a.mkv', { audio: 'scale.wav', start: 3.5 });
  const { between, duration } = listen('a.mkv');
  assert.deepEqual([duration, between(0.51, 2).peak], [2, 0]);
  const { warnings } = await encode(seconds(1), 'a.mkv', { audio: 'scale.wav', start: 9 });
  assert.match(warnings[0], /--audio ends before --start/);
});

test('page sounds keep their time, volume, speed and pitch', async (t) => {
  enterScratch(t);
  makeScale('scale.m4a');
  const sounds = [
    clip('scale.m4a', { at: 0.25, from: 2.1, duration: 0.5, volume: 0.5 }),
    clip('scale.m4a', { at: 1, from: 1, rate: 2 }),
    clip('scale.m4a', { at: 2, rate: 2, preservesPitch: false }),
    clip('scale.m4a', { at: 3, rate: 0.25, duration: 50 }),
  ];
  await encode(seconds(4), 'a.mkv', { pageAudio: true, sounds });
  const { between, duration } = listen('a.mkv');
  assertNear(
    [between(0, 0.25).peak, between(0.25, 0.26).peak, between(0.75, 1).peak, duration],
    [0, 0.25, 0, 4],
    0.02,
  );
  const pitches = [0.3, 1.05, 1.55, 2.05, 2.55, 3.3].map((from) => between(from, from + 0.4).hertz);
  assertNear(pitches, [600, 400, 600, 400, 800, 200], 8);
});

test('hundreds of clips add up with --audio, and are not normalised', async (t) => {
  enterScratch(t);
  makeScale('page.wav');
  makeScale('music.wav');
  const sounds = Array(400).fill(clip('page.wav', { volume: 0.002 }));
  await encode(seconds(1), 'a.mkv', { pageAudio: true, audio: 'music.wav', sounds });
  assertNear([listen('a.mkv').between(0.1, 0.9).peak], [0.9], 0.01);
});

test('a page with no sound gives a silent track, and a playlist is not followed', async (t) => {
  enterScratch(t);
  makeScale('private.wav');
  ffmpeg('-f', 'lavfi', '-i', 'color=d=0.1', 'mute.mp4');
  writeFileSync('list.mp3', 'ffconcat version 1.0\nfile private.wav\n');
  for (const [sounds, warningCount] of [
    [[], 0],
    [[clip('mute.mp4')], 0],
    [[clip('list.mp3')], 1],
  ]) {
    const { warnings } = await encode(seconds(1), 'a.mkv', { pageAudio: true, sounds });
    const { between, duration } = listen('a.mkv');
    assert.deepEqual([duration, between(0, 1).peak, warnings.length], [1, 0, warningCount]);
  }
});

test('music has its volume and fades, and one that ends early fades at its own end', async (t) => {
  enterScratch(t);
  makeScale('music.wav');
  const audio = { file: 'music.wav', volume: 0.5, fadeIn: '1s', fadeOut: 0.5 };
  for (const [length, end] of [
    [3, 3],
    [5, 4],
  ]) {
    await encode(seconds(length), 'a.mkv', { audio });
    const { between } = listen('a.mkv');
    const peaks = [0.01, 0.5, 1.5, end - 0.5, end - 0.25, end - 0.01].map(
      (at) => between(at - 0.01, at + 0.01).peak,
    );
    assertNear(peaks, [0, 0.125, 0.25, 0.25, 0.125, 0], 0.012);
  }
});

test('music ducks under speech, stays down between close lines, and comes back', async (t) => {
  enterScratch(t);
  makeScale('music.wav');
  ffmpeg('-f', 'lavfi', '-i', 'aevalsrc=0:d=1', 'silent.wav');
  const sounds = [1, 2.25].map((at) => clip('silent.wav', { source: 'speech', at, duration: 0.5 }));
  await encode(seconds(4), 'a.mkv', { audio: 'music.wav', sounds });
  const { between } = listen('a.mkv');
  assertNear(
    [between(0.6, 0.7).peak, between(1, 2.75).peak, between(3.5, 3.6).peak],
    [0.5, 0.125, 0.5],
    0.005,
  );
  assertNear([between(2.99, 3.01).peak], [0.3], 0.03);
});

test('loud speech over loud music is turned down, and not clipped', async (t) => {
  enterScratch(t);
  ffmpeg('-f', 'lavfi', '-i', 'aevalsrc=sin(2*PI*200*t):d=2:s=48000', 'loud.wav');
  const sounds = [clip('loud.wav', { source: 'speech', at: 0.5 })];
  await encode(seconds(2), 'a.mkv', { audio: 'loud.wav', sounds });
  const { between } = listen('a.mkv');
  // A clipped sine is louder on average than a whole one with the same peak.
  assertNear([between(0, 2).peak, between(0.7, 1.4).level], [0.89, 0.89 / Math.SQRT2], 0.005);
});

test('chapters keep their times and titles in each container', needs('libopus'), async (t) => {
  enterScratch(t);
  makeScale('music.wav');
  const chapters = [
    { text: '-a=b; #1 [CHAPTER] C:\\', start: 0.2, end: 0.5 },
    { text: '請求 "é" 😀 %s', start: 0.5, end: 1 },
  ];
  const opening = { text: 'Start', start: 0, end: 0.2 };
  const frames = Array.from({ length: 30 }, (_, index) => noise(index));
  for (const [files, options] of [
    [['a.mp4', 'a.mkv', 'a.webm', 'a.mov'], { metadata: 'title=Demo' }],
    [['b.mp4', 'b.mkv', 'b.webm'], { lossless: true, audio: 'music.wav' }],
    [['c.mp4'], { maxSize: '40kB', audio: 'music.wav' }],
  ]) {
    await encode(frames, files, { ...options, chapters, preset: 'ultrafast' });
    for (const file of files) {
      assert.deepEqual(chaptersOf(file), /mp4|mov/.test(file) ? [opening, ...chapters] : chapters, file);
      assert.equal(probe(file).audio !== undefined, 'audio' in options);
    }
  }
  assert.equal(probe('a.mp4').format.tags.title, 'Demo');
  assert.ok(statSync('c.mp4').size <= 40_000);
});
