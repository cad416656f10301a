// Writes music.wav, 40 s of plucked chords, so that the launch film needs no sound file of anyone else's.
import { execFileSync } from 'node:child_process';

const CHORDS = [
  [60, 64, 67, 72],
  [57, 60, 64, 69],
  [53, 57, 60, 65],
  [55, 59, 62, 67],
];
const ORDER = [0, 2, 3, 2, 1, 2, 3, 2];
const [RATE, SECONDS, BEAT] = [24_000, 40, 0.3];

const samples = new Float32Array(RATE * SECONDS);
function pluck(note, start, volume, decay) {
  const turn = (2 * Math.PI * 440 * 2 ** ((note - 69) / 12)) / RATE;
  const first = Math.round(start * RATE);
  for (let at = 0; at < 3 * RATE && first + at < samples.length; at++) {
    const level = volume * Math.min(1, at / 120) * Math.exp((-decay * at) / RATE);
    samples[first + at] += level * (Math.sin(turn * at) + 0.2 * Math.sin(2 * turn * at));
  }
}
for (let beat = 0; beat * BEAT < SECONDS; beat++) {
  const chord = CHORDS[Math.floor(beat / ORDER.length) % CHORDS.length];
  pluck(chord[ORDER[beat % ORDER.length]], beat * BEAT, 0.2, 4);
  if (beat % ORDER.length === 0) pluck(chord[0] - 12, beat * BEAT, 0.25, 1.8);
}
const raw = ['-f', 'f32le', '-ar', RATE, '-i', '-'];
execFileSync('ffmpeg', ['-v', 'error', '-y', ...raw, 'music.wav'], { input: samples });
