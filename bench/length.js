// Shows how time and memory grow with length and size, and what a comparison costs. Run `npm run build` first.
import { machine, measurePagereel, printHead, printRow, servePages } from './setting.js';

const card = `${await servePages()}/card.html`;
const small = ['--size', '960x540', '--workers', 1];
const RUNS = {
  'MP4, 960x540, 4 s': [card, 'out.mp4', ...small, '-d', 4],
  'MP4, 960x540, 40 s': [card, 'out.mp4', ...small, '-d', 40],
  'GIF, 960x540, 4 s': [card, 'out.gif', ...small, '-d', 4],
  'GIF, 960x540, 40 s': [card, 'out.gif', ...small, '-d', 40],
  'MP4, 3840x2160 at 60 fps, 2 s': [card, 'out.mp4', '--scale', 2, '--fps', 60, '-d', 2, '--workers', 1],
  'MP4 in Chrome, 1080p, 4 s': [card, 'out.mp4', '-d', 4, '--workers', 1],
  'MP4 in Chrome, 1080p, 4 s, two workers': [card, 'out.mp4', '-d', 4, '--workers', 2],
  'MP4 in Firefox, 1080p, 4 s': [card, 'out.mp4', '-d', 4, '-b', 'firefox', '--workers', 1],
  'Comparing Chrome and Firefox, 1080p, 4 s': ['compare', card, '-d', 4, '--out', 'report'],
};

console.log(`${machine}\n`);
printHead('Run', 'Time', 'Peak memory');
for (const [name, args] of Object.entries(RUNS)) {
  const { seconds, megabytes } = await measurePagereel(...args);
  printRow(name, `${seconds.toFixed(1)} s`, `${Math.round(megabytes)} MB`);
}
