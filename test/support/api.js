// The public API, except that all calls of one test process share their browsers, as the scenes of one command do.
import { after } from 'node:test';
import { compareEachInput, compareInputs } from '../../dist/compare/compare.js';
import { Batch } from '../../dist/play/batch.js';
import { callerOf } from '../../dist/play/caller.js';
import { framesOf } from '../../dist/record/frames.js';
import { openPage } from '../../dist/record/open.js';
import { recordRequest } from '../../dist/record/record.js';
import { readRequest } from '../../dist/scene/request.js';
import { Job } from '../../dist/system/job.js';

export { InterruptedError, RecordingError, UsageError } from '../../dist/index.js';

const job = new Job();
const batch = new Batch(job);
after(() => job.end());

export const sharing = (options) => ({ ...callerOf(options), batch });

export const recordShared = (request, options = {}) => recordRequest(request, sharing(options));
export const record = async (options) => recordShared(await readRequest(options), options);
export const open = (options) => openPage(options, sharing(options));
export const compare = (options) => compareInputs(options, sharing(options));
export const compareEach = (options) => compareEachInput(options, sharing(options));
export async function* frames(options) {
  yield* framesOf(await readRequest(options), sharing(options));
}
