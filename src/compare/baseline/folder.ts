import type { Delivery } from '../../encode/index.js';
import type { Job } from '../../system/job.js';
import { StagedFolder } from '../staged-folder.js';
import type { CompareResult } from '../types.js';
import { BASELINE_FILES, FRAMES, MANIFEST, readManifest } from './format.js';

/** The place for a new baseline. An earlier one stays as it is until the delivery is committed. */
export class BaselineFolder {
  static async open(path: string, job: Job): Promise<BaselineFolder> {
    const baseline = new BaselineFolder(new StagedFolder('--baseline', path, MANIFEST, job));
    await baseline.delivery();
    return baseline;
  }

  private constructor(private readonly folder: StagedFolder) {}

  stagedPath(name: string): string {
    return this.folder.stagedPath(name);
  }

  async delivery(): Promise<Delivery> {
    return this.folder.delivery(BASELINE_FILES, (await readManifest(this.folder.path)) ? BASELINE_FILES : []);
  }

  /** Once they are in place. */
  outputs(): CompareResult['outputs'] {
    return [MANIFEST, FRAMES].map((name) => this.folder.describe(name));
  }
}
