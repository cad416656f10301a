// web-video-creator captures JPEG and picks its own encoder settings.
import which from 'which';
import { importPeer, task } from './task.js';

const { url, output, width, height, fps, seconds, browserPath } = task;
const { default: WebVideoCreator } = await importPeer('web-video-creator');

const creator = new WebVideoCreator();
creator.config({
  browserExecutablePath: browserPath,
  ffmpegExecutablePath: which.sync('ffmpeg'),
  ffprobeExecutablePath: which.sync('ffprobe'),
  browserUseGPU: false,
  allowUnsafeContext: true,
});
await creator
  .createSingleVideo({ url, outputPath: output, width, height, fps, duration: seconds * 1000 })
  .startAndWait();
// web-video-creator's pool of browsers would keep the process alive.
process.exit(0);
