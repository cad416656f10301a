import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CompareSettings } from '../../options/compare.js';
import { Batch } from '../../play/batch.js';
import type { Caller } from '../../play/caller.js';
import type { Request } from '../../play/request.js';
import { InterruptedError, PagereelError } from '../../system/errors.js';
import { Job } from '../../system/job.js';
import { MANIFEST } from '../baseline/format.js';
import { compareRequests } from '../core.js';
import { pairUp } from '../pairing.js';
import { isSigned, StagedFolder } from '../staged-folder.js';
import { namesOf, type Names } from './names.js';
import { indexPage, junitXml, MARK, markdownSummary, type Outcome } from './summaries.js';

const SUMMARIES = { 'index.html': indexPage, 'junit.xml': junitXml, 'summary.md': markdownSummary };

export interface ManyResult {
  passed: boolean;
  outcomes: Array<Outcome & { error?: PagereelError }>;
  outputs: Array<{ path: string; bytes: number }>;
}

/** Compares each input by itself, in a folder of its own. One that fails does not stop the others. */
export async function compareEach(
  inputs: Map<string, Request>,
  comparison: CompareSettings,
  caller: Caller,
  onOutcome: (outcome: Outcome) => void,
): Promise<ManyResult> {
  const { out = join('recordings', 'comparisons'), baseline, updateBaseline } = comparison;
  const { redact = (text: string): string => text } = caller;
  const names = namesOf([...inputs.keys()]);
  for (const request of inputs.values()) pairUp(request, undefined, comparison, undefined);
  const job = new Job();
  const batch = new Batch(job);
  try {
    const files = updateBaseline ? [] : Object.keys(SUMMARIES);
    const folder = updateBaseline ? undefined : new StagedFolder('--out', out, 'index.html', job);
    const earlier: string[] = [];
    for (const name of files) if (await isSigned(join(out, name), MARK)) earlier.push(name);
    folder?.refuseToReplaceOthers(files, earlier);

    const outcomes: ManyResult['outcomes'] = [];
    for (const [input, request] of inputs) {
      const [{ label, folder: name, formerFolder }, began] = [names.get(input)!, performance.now()];
      const stored = baseline && baselineFolder(baseline, names.get(input)!, updateBaseline);
      const own = {
        ...comparison,
        out: updateBaseline ? undefined : join(out, name),
        baseline: stored && join(baseline, stored),
      };
      const ending = await compareRequests(request, undefined, own, { ...caller, batch }).then(
        (result) => ({ result }),
        (error: unknown) => {
          if (!(error instanceof PagereelError) || error instanceof InterruptedError) throw error;
          const message =
            stored === formerFolder && stored !== name
              ? error.message.replaceAll(stored, `<the former name of ${name}>`)
              : error.message;
          return { error, problem: redact(message.replaceAll(input, label)) };
        },
      );
      outcomes.push({ input: label, name, seconds: (performance.now() - began) / 1000, ...ending });
      onOutcome(outcomes.at(-1)!);
    }
    if (folder)
      for (const [name, write] of Object.entries(SUMMARIES))
        writeFileSync(folder.stagedPath(name), write(outcomes));
    folder?.commit(files, earlier);
    const passed = outcomes.every(({ result }) => result?.passed);
    return { passed, outcomes, outputs: files.map((name) => folder!.describe(name)) };
  } finally {
    await job.end();
  }
}

/** A baseline under its former name is read from there, and takes its new name when it is renewed. */
function baselineFolder(parent: string, { folder, formerFolder }: Names, isRenewed: boolean): string {
  const [path, former] = [join(parent, folder), join(parent, formerFolder)];
  if (existsSync(path) || !existsSync(join(former, MANIFEST))) return folder;
  if (!isRenewed) return formerFolder;
  try {
    renameSync(former, path);
  } catch {
    // The new baseline is written all the same, and is found first.
  }
  return folder;
}
