import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CompareSettings } from '../../options/compare.js';
import { Batch } from '../../play/batch.js';
import type { Caller } from '../../play/caller.js';
import type { Request } from '../../play/request.js';
import { InterruptedError, PagereelError, UsageError } from '../../system/errors.js';
import { Job } from '../../system/job.js';
import { compareRequests } from '../core.js';
import { pairUp } from '../pairing.js';
import { isSigned, StagedFolder } from '../staged-folder.js';
import { indexPage, junitXml, MARK, markdownSummary, type Outcome } from './summaries.js';

const SUMMARIES = { 'index.html': indexPage, 'junit.xml': junitXml, 'summary.md': markdownSummary };
const LONGEST_NAME = 80;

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
  const names = folderNames([...inputs.keys()]);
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
      const [name, began] = [names.get(input)!, performance.now()];
      const own = {
        ...comparison,
        out: updateBaseline ? undefined : join(out, name),
        baseline: baseline && join(baseline, name),
      };
      const ending = await compareRequests(request, undefined, own, { ...caller, batch }).then(
        (result) => ({ result }),
        (error: unknown) => {
          if (!(error instanceof PagereelError) || error instanceof InterruptedError) throw error;
          return { error, problem: redact(error.message) };
        },
      );
      outcomes.push({ input: redact(input), name, seconds: (performance.now() - began) / 1000, ...ending });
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

/** A name depends on its input alone, so that a baseline is found whichever others are given. */
function folderNames(inputs: string[]): Map<string, string> {
  const names = new Map<string, string>();
  for (const input of inputs) {
    const plain = input.replace(/^\w+:\/\/([^/]*@)?|\.(ya?ml|html?|svg)$/gi, '');
    const whole = plain.replace(/[^\p{L}\p{N}_]+/gu, '-').replace(/^-|-$/g, '') || 'page';
    const hash = createHash('sha256').update(whole).digest('hex').slice(0, 8);
    const name = whole.length > LONGEST_NAME ? `${[...whole].slice(0, 50).join('')}-${hash}` : whole;
    const [twin] = [...names].find(([, each]) => each.toLowerCase() === name.toLowerCase()) ?? [];
    if (twin)
      throw new UsageError(
        `"${twin}" and "${input}" would share the folder "${name}". Rename one, or compare them in two runs.`,
      );
    names.set(input, name);
  }
  return names;
}
