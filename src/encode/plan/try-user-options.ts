import { UsageError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { temporaryFolder } from '../../system/temporary.js';
import { fileUrl, toArguments, videoOptions } from '../ffmpeg/arguments.js';
import { reasonsIn, tryFfmpeg } from '../ffmpeg/process.js';
import { stageOutput } from '../files/staging.js';
import { soundOptions } from '../sound/mux.js';
import type { EncodingPlan } from '../types.js';

/** x264 and x265 only warn about a parameter that they do not know, and go on without it. */
const IGNORED_PARAMETER = /(Error parsing option|Unknown option:|Invalid value for) .*/;
/** Errors in a filter's name or syntax. Other filter errors may only be due to the size of the trial frame. */
const BAD_FILTER = /No such filter|Option .*not found|Error parsing/;

/** Encodes one frame with `--ffmpeg-args`, so that a mistake in them shows before the recording. */
export async function tryUserOptions(plan: EncodingPlan, job: Job): Promise<void> {
  const { outputs, ffmpeg } = plan;
  for (const output of outputs.filter(({ userOptions }) => userOptions.length > 0)) {
    const { file } = stageOutput(job.stack, output, temporaryFolder(job.stack));
    const hasSound = plan.hasSound && output.audioEncoder !== undefined;
    const options = [...(hasSound ? soundOptions(output, 1) : []), ...videoOptions(output)];
    const inputs = ['color=size=320x240:duration=0.04', ...(hasSound ? ['sine=r=48000:d=0.1'] : [])];
    const args = [
      ...inputs.flatMap((source) => ['-f', 'lavfi', '-i', source]),
      ...toArguments(options),
      fileUrl(file),
    ];
    const { succeeded, log } = await tryFfmpeg(job, ffmpeg, args, 'warning');
    const isFiltered = output.userOptions.some(([name]) => name === '-vf');
    const hasFailed = !succeeded && (!isFiltered || BAD_FILTER.test(log));
    const reason = hasFailed ? reasonsIn(log) : IGNORED_PARAMETER.exec(log)?.[0].replace(/\.$/, '');
    if (reason !== undefined) {
      throw new UsageError(`ffmpeg refuses --ffmpeg-args for "${output.destination.given}": ${reason}.`);
    }
  }
}
