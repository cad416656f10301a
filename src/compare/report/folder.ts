import { writeFile } from 'node:fs/promises';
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
  private readonly folder: StagedFolder;

  constructor(path: string, job: Job) {
    this.folder = new StagedFolder('--out', path, DATA, job);
    this.folder.refuseToReplaceOthers(filesOf(1), this.earlierFiles());
  }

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

  commit(others: Delivery[]): CompareResult['outputs'] {
    this.folder.commit(filesOf(this.pictures), this.earlierFiles(), others);
    return [PAGE, DATA, VIDEO].map((name) => this.folder.describe(name));
  }

  private earlierFiles(): string[] {
    const { path } = this.folder;
    const report = readStored(join(path, DATA), REPORT_FORMAT.format, REPORT_FORMAT.version);
    if (!report) return [];
    return filesOf(Number(report.pictures) || 0).filter(
      (name) => name !== PAGE || isSigned(join(path, PAGE), SIGNATURE),
    );
  }
}

function filesOf(pictures: number): string[] {
  return [...Array.from({ length: pictures }, (_, picture) => pictureName(picture)), VIDEO, PAGE, DATA];
}

function pictureName(picture: number): string {
  return `${PICTURES}/${picture}.png`;
}
