import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Delivery } from '../../encode/index.js';
import type { Job } from '../../system/job.js';
import { isSigned, readStored, StagedFolder } from '../staged-folder.js';
import type { CompareResult, Report } from '../types.js';

export const REPORT_FORMAT = { format: 'pagereel-report', version: 1 } as const;
export const PICTURES = 'report-pictures';
export const VIDEO = 'comparison.mp4';
/** Marks index.html as written by pagereel, so that a later run may replace it. */
export const SIGNATURE = '<meta name="generator" content="pagereel">';
const [PAGE, DATA] = ['index.html', 'report.json'];

/** The `--out` folder. Only the files of an earlier report in it are ever replaced. */
export class ReportFolder {
  pictures = 0;

  static async open(path: string, job: Job): Promise<ReportFolder> {
    const report = new ReportFolder(new StagedFolder('--out', path, DATA, job));
    report.folder.refuseToReplaceOthers(filesOf(1), await report.earlierFiles());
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

  async write(report: Report, page: string): Promise<void> {
    await writeFile(this.folder.stagedPath(PAGE), page);
    await writeFile(this.folder.stagedPath(DATA), `${JSON.stringify(report, null, 2)}\n`);
  }

  async commit(others: Delivery[]): Promise<CompareResult['outputs']> {
    this.folder.commit(filesOf(this.pictures), await this.earlierFiles(), others);
    return [PAGE, DATA, VIDEO].map((name) => this.folder.describe(name));
  }

  private async earlierFiles(): Promise<string[]> {
    const { path } = this.folder;
    const report = await readStored('--out', join(path, DATA), REPORT_FORMAT);
    if (!report) return [];
    const count = report.damage ? Infinity : Number(report.pictures);
    const pictures = (await readdir(join(path, PICTURES)).catch(() => []))
      .filter((name) => /^(0|[1-9]\d*)\.png$/.test(name) && parseInt(name) < count)
      .map((name) => `${PICTURES}/${name}`);
    return [...pictures, VIDEO, ...((await isSigned(join(path, PAGE), SIGNATURE)) ? [PAGE] : []), DATA];
  }
}

function filesOf(pictures: number): string[] {
  return [...Array.from({ length: pictures }, (_, picture) => pictureName(picture)), VIDEO, PAGE, DATA];
}

function pictureName(picture: number): string {
  return `${PICTURES}/${picture}.png`;
}
