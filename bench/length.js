// Shows how time and memory grow with length and size, and what a comparison costs. Run `npm run build` first.
// An argument picks rows by a pattern.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { beside, machine, measurePagereel, printHead, printRow, scratch, servePages } from './setting.js';

const card = `${await servePages()}/card.html`;
const small = ['--size', '960x540', '--workers', 1];
// Its steps are repeated, so that the longer run has as much to do in each second.
const scene = parse(readFileSync(beside('pages/bookings.yaml'), 'utf8'));
const steps = Array(12)
  .fill([{ goto: 'bookings.html' }, ...scene.steps])
  .flat();
writeFileSync(
  join(scratch, 'demo.yaml'),
  stringify({ ...scene, input: beside('pages/bookings.html'), steps }),
);
const demo = ['run', 'demo.yaml', '--canvas', '960x540', '--fps', 10, '--allow', 'step-incomplete'];
const RUNS = {
  'MP4, 960x540, 4 s': [card, 'out.mp4', ...small, '-d', 4],
  'MP4, 960x540, 40 s': [card, 'out.mp4', ...small, '-d', 40],
  'GIF, 960x540, 4 s': [card, 'out.gif', ...small, '-d', 4],
  'GIF, 960x540, 40 s': [card, 'out.gif', ...small, '-d', 40],
  'The demo on a canvas, 20 s': [...demo, '-d', 20],
  'The demo on a canvas, 200 s': [...demo, '-d', 200],
  'MP4, 3840x2160 at 60 fps, 2 s': [card, 'out.mp4', '--scale', 2, '--fps', 60, '-d', 2, '--workers', 1],
  'MP4 in Chrome, 1080p, 4 s': [card, 'out.mp4', '-d', 4, '--workers', 1],
  'MP4 in Chrome, 1080p, 4 s, two workers': [card, 'out.mp4', '-d', 4, '--workers', 2],
  'MP4 in Firefox, 1080p, 4 s': [card, 'out.mp4', '-d', 4, '-b', 'firefox', '--workers', 1],
  'Comparing Chrome and Firefox, 1080p, 4 s': ['compare', card, '-d', 4, '--out', 'report'],
};

console.log(`${machine}\n`);
printHead('Run', 'Time', 'Peak memory');
for (const [name, args] of Object.entries(RUNS).filter(([name]) =>
  new RegExp(process.argv[2] ?? '').test(name),
)) {
  const { seconds, megabytes } = await measurePagereel(...args);
  printRow(name, `${seconds.toFixed(1)} s`, `${Math.round(megabytes)} MB`);
}
