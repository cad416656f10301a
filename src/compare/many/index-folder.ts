import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../system/job.js';
import { earlierFiles, earlierSummaries } from '../report/earlier.js';
import { PAGE, SUMMARIES } from '../report/files.js';
import { StagedFolder } from '../staged-folder.js';
import type { CompareResult } from '../types.js';
import { indexPage, junitXml, markdownSummary, summaryJson, type Summary } from './summaries.js';

const WRITERS = {
  [PAGE]: indexPage,
  [SUMMARIES.junit]: junitXml,
  [SUMMARIES.markdown]: markdownSummary,
  [SUMMARIES.data]: summaryJson,
};
const FILES = Object.keys(WRITERS);

/** The `--out` folder of many comparisons. */
export class IndexFolder {
  /** Removes the last run's summaries, so that none is posted or accepted if this run does not get to its end. */
  static async open(path: string, job: Job): Promise<IndexFolder> {
    const folder = new StagedFolder('--out', path, PAGE, job);
    folder.refuseToReplaceOthers(FILES, await earlierFiles(path));
    for (const name of await earlierSummaries(path)) rmSync(join(path, name));
    return new IndexFolder(folder);
  }

  private constructor(private readonly folder: StagedFolder) {}

  /** Reports of the last run that this one has not replaced go away. */
  async commit(summary: Summary): Promise<CompareResult['outputs']> {
    const { folder } = this;
    for (const [name, write] of Object.entries(WRITERS))
      writeFileSync(folder.stagedPath(name), write(summary));
    const fresh = summary.outcomes.flatMap(({ name, result }) => (result ? [name] : []));
    folder.commit(FILES, await earlierFiles(folder.path, fresh));
    return FILES.map((name) => folder.describe(name));
  }
}
