import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { test } from 'node:test';
import { assertNear, barAt, encode, enterScratch, ffmpeg, needs, probe } from './support.js';

const seconds = (count) => Array(30 * count).fill(barAt(0));
const clip = (file, changes) => ({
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

/** Returns a function that measures the pitch and peak of `file`'s left channel between two times. */
function listen(file) {
  const raw = ffmpeg('-i', `file:${file}`, '-af', 'pan=mono|c0=c0', '-ar', '48000', '-f', 'f32le', '-');
  const samples = new Float32Array(new Uint8Array(raw).buffer);
  const between = (from, to) => {
    const part = samples.subarray(from * 48_000, to * 48_000);
    const rises = part.filter((value, index) => value > 0 && part[index - 1] <= 0).length;
    return {
      hertz: rises / (to - from),
      peak: part.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    };
  };
  return { between, duration: samples.length / 48_000 };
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
