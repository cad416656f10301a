// Records one second in the named browser, and checks each frame of the video.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { record } from '../dist/index.js';
import { decodeVideo } from '../test/support/capture.js';
import { assertTrack, pageOf, script } from '../test/support/tracks.js';

const folder = mkdtempSync(join(tmpdir(), 'reel-smoke-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const [input, output] = [join(folder, 'page.html'), join(folder, 'page.mp4')];
writeFileSync(input, pageOf(script('each(show)'), '<b style="animation: slide 1.5s linear"></b>'));

const { browser, frames } = await record({
  input,
  output,
  browser: process.argv[2],
  size: '600x32',
  duration: 1,
  strict: true,
});
for (const row of [0, 1]) assertTrack(decodeVideo(output), row, { frames: 30 });
console.log(`${frames} exact frames in ${browser}`);
