import { checkPage, resolveInput } from '../clocked-page/index.js';
import type { Caller } from '../play/caller.js';
import type { Frames } from '../play/playthrough.js';
import type { Request } from '../play/request.js';
import { inRun } from '../play/run.js';
import { Speaker } from '../play/speech/speaker.js';
import type { Job } from '../system/job.js';
import { roomHere } from '../system/room.js';
import type { FilmWriter } from './film-writer.js';
import { playedBy, type Played } from './played.js';
import { planFor, Recording, type RecordResult } from './recording.js';
import { Stills } from './stills.js';
import { workerCount } from './workers/count.js';
import { NeedsOneWorker, sharedFrames } from './workers/pool.js';

export async function recordRequest(request: Request, caller: Caller): Promise<RecordResult> {
  const stills = new Stills(request);
  return inRun([request], caller, async (run) => {
    const recording = await Recording.prepare(run, request, stills);
    const { opener, plan } = recording;
    const count = plan
      ? workerCount(request, { ...roomHere(), ...('grid' in opener.programs && opener.programs) })
      : 1;
    return recording.commit(await (count > 1 ? writeShared(recording, count) : writeAlone(recording)));
  });
}

/** Makes every check that needs neither a browser nor a scene's commands. */
export function checkRequest(request: Request, caller: Caller): Promise<void> {
  return inRun([{ ...request, server: undefined, before: undefined }], caller, async ({ job }) => {
    const stills = new Stills(request);
    const input = await resolveInput(request.input, request.settings.root);
    await planFor(request, input, stills, job);
    await new Speaker(request, job).check();
    await checkPage(input, request.settings, job);
  });
}

function writeAlone(recording: Recording): Promise<FilmWriter> {
  return write(recording, recording.run.job, async function* (pages) {
    const player = await recording.play(pages);
    yield* player.rest();
    return playedBy(player.current);
  });
}

/** Starts again with one browser if it turns out that several cannot share the recording. */
async function writeShared(recording: Recording, count: number): Promise<FilmWriter> {
  const { run, request, opener } = recording;
  const attempt = run.job.attempt();
  try {
    return await write(recording, attempt, (pages) => sharedFrames(recording, count, pages));
  } catch (error) {
    if (!(error instanceof NeedsOneWorker)) throw error;
    await attempt.end();
    const notice = `Recording again with one worker, because ${error.message}.`;
    if (request.settings.workers === undefined) run.job.log(notice);
    else run.job.warn('single-worker', notice);
    opener.replay.forgetUnfinished();
    return writeAlone(recording);
  }
}

/** `framesIn` opens its pages in the job that it is given, and returns what they played. */
async function write(
  recording: Recording,
  job: Job,
  framesIn: (pages: Job) => Frames<Played>,
): Promise<FilmWriter> {
  const [writer, pages] = [recording.newWriter(job), job.part()];
  await recording.finish(writer, pages, await writer.add(framesIn(pages)));
  return writer;
}
