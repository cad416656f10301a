import { HarPages } from '../clocked-page/index.js';
import { Browsers } from '../driver/index.js';
import { Job } from '../system/job.js';

/** What the runs of one command share. */
export class Batch {
  readonly browsers: Browsers;
  readonly harPages: HarPages;
  private readonly browsersJob: Job;

  /** It lasts until `job` ends. `mostIdle` raises the number of browsers that are kept for later pages. */
  constructor(job: Job, mostIdle?: number) {
    this.browsersJob = job.part();
    this.browsers = new Browsers(this.browsersJob, mostIdle);
    this.harPages = new HarPages(job.stack);
  }

  stopBrowsers(): Promise<void> {
    return this.browsersJob.end();
  }
}

export async function inBatch<Result>(work: (batch: Batch, job: Job) => Promise<Result>): Promise<Result> {
  const job = new Job();
  try {
    return await work(new Batch(job), job);
  } finally {
    await job.end();
  }
}
