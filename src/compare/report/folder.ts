import { writeFile } from 'node:fs/promises';
import type { Delivery } from '../../encode/index.js';
import type { Job } from '../../system/job.js';
import { BASELINE_FILES } from '../baseline/format.js';
import { exists, StagedFolder } from '../staged-folder.js';
import type { CompareResult, Report } from '../types.js';
import { earlierFiles } from './earlier.js';
import { DATA, NEW_BASELINE, PAGE, PICTURES, VIDEO } from './files.js';

/** The `--out` folder of one comparison. */
export class ReportFolder {
  pictures = 0;

  static async open(path: string, job: Job): Promise<ReportFolder> {
    const report = new ReportFolder(new StagedFolder('--out', path, DATA, job));
    report.folder.refuseToReplaceOthers(filesOf(1), await earlierFiles(path));
    return report;
  }

  private constructor(private readonly folder: StagedFolder) {}

  get videoPath(): string {
    return this.folder.stagedPath(VIDEO);
  }

  newPicture(): number {
    return this.pictures++;
  }

  pathOf(picture: number): string {
    return this.folder.stagedPath(pictureName(picture));
  }

  newBaselinePath(name: string): string {
    return this.folder.stagedPath(`${NEW_BASELINE}/${name}`);
  }

  async write(report: Report, page: string): Promise<void> {
    await writeFile(this.folder.stagedPath(PAGE), page);
    await writeFile(this.folder.stagedPath(DATA), `${JSON.stringify(report, null, 2)}\n`);
  }

  async commit(others: Delivery[]): Promise<CompareResult['outputs']> {
    const baseline = BASELINE_FILES.filter((name) => exists(this.newBaselinePath(name)));
    const names = [...baseline.map((name) => `${NEW_BASELINE}/${name}`), ...filesOf(this.pictures)];
    this.folder.commit(names, await earlierFiles(this.folder.path), others);
    return [PAGE, DATA, VIDEO].map((name) => this.folder.describe(name));
  }
}

function filesOf(pictures: number): string[] {
  return [...Array.from({ length: pictures }, (_, picture) => pictureName(picture)), VIDEO, PAGE, DATA];
}

function pictureName(picture: number): string {
  return `${PICTURES}/${picture}.png`;
}
