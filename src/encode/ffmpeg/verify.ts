import { createInterface } from 'node:readline';
import { RecordingError } from '../../system/errors.js';
import type { Capture, Output } from '../types.js';
import { fileUrl } from './arguments.js';
import { expectSuccess, startFfmpeg } from './process.js';

/** The `--ffmpeg-args` that may change the number of frames on purpose. */
const RETIMING = /^-(vf|r|fpsmax|t|to|ss|fs|v?frames|vsync|fps_mode|bsf|f)(:|$)/;

/** Counts the frames in a finished video, because a filter or an encoder can drop one without an error. */
export async function verifyVideo(
  { job, plan, frames }: Capture,
  output: Output,
  file: string,
): Promise<void> {
  if (output.userOptions.some(([name]) => RETIMING.test(name))) return;
  const args = ['-probesize', '32', '-i', fileUrl(file), '-map', '0:v', '-c', 'copy', '-f', 'framecrc', '-'];
  const child = startFfmpeg(job, plan.ffmpeg, args);
  let stored = 0;
  createInterface(child.stdout).on('line', (line) => {
    if (line.startsWith('0,')) stored++;
  });
  await expectSuccess(job, child);
  if (stored !== frames) {
    throw new RecordingError(`ffmpeg stored ${stored} of ${frames} frames in "${output.destination.given}".`);
  }
}
