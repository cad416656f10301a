import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { BROWSER_NAMES } from '../../options/browsers.js';
import { UsageError } from '../../system/errors.js';
import { didYouMean } from '../../options/suggest.js';
import { namesOf } from '../many/names.js';
import { nameOf, STATES, type Listed } from '../many/outcome.js';
import { DATA, INDEX_FORMAT, isPlainName, PAGE, REPORT_FORMAT, SUMMARIES } from '../report/files.js';
import { readStored } from '../staged-folder.js';

/** What a report says that there is to accept. Each name in it has been checked, but `baseline` has not. */
export interface Offers {
  folder: string;
  baseline: unknown;
  inputs: Listed[];
}

/** Reads one report, or an index of reports. `given` is its folder or one of its files. */
export async function readOffers(given: string): Promise<Offers> {
  const isFile = (await stat(given).catch(() => undefined))?.isFile();
  const folder =
    isFile && [PAGE, DATA, ...Object.values(SUMMARIES)].includes(basename(given)) ? dirname(given) : given;
  const read = async (
    name: string,
    format: Parameters<typeof readStored>[2],
  ): ReturnType<typeof readStored> => {
    // A pipe would be waited on for ever.
    const isThere = (await stat(join(folder, name)).catch(() => undefined))?.isFile();
    return isThere ? readStored('accept', join(folder, name), format) : undefined;
  };
  const index = await read(SUMMARIES.data, INDEX_FORMAT);
  const stored = index ?? (await read(DATA, REPORT_FORMAT));
  if (!stored)
    throw new UsageError(
      `There is no finished report in "${given}". Give the folder that compare --baseline wrote${isFile ? ', unpacked' : ''}, with its ${SUMMARIES.data} or ${DATA}.`,
    );
  const inputs = index ? index.inputs : [onlyInputOf(stored)];
  if (stored.damage || !Array.isArray(inputs) || !inputs.every(isListed))
    throw new UsageError(`The report in "${folder}" is damaged. Download it again, or run compare again.`);
  if (stored.baseline === undefined)
    throw new UsageError(
      `The report in "${folder}" is from an earlier pagereel, and holds no new baseline. Run compare again.`,
    );
  if (stored.baseline === null)
    throw new UsageError(
      `The report in "${folder}" was made without --baseline, so it has nothing to accept. To accept a difference between browsers, run compare with --browsers, --baseline <folder> and --update-baseline.`,
    );
  return { folder, baseline: stored.baseline, inputs };
}

/** The inputs that one of the `names` stands for: as it was typed, by its folder, or by its browser. */
export function pick(inputs: Listed[], names: string[]): Listed[] {
  const picked = names.flatMap((name) => {
    const { folder: typed, label } = namesOf([name]).get(name)!;
    const aliasesOf = (each: Listed): unknown[] => [each.input, each.folder, nameOf(each), each.browser];
    const exact = inputs.filter((each) => aliasesOf(each).includes(name));
    const found =
      exact.length > 0 ? exact : inputs.filter(({ input, folder }) => input === label || folder === typed);
    if (found.length > 0) return found;
    const known = [...new Set(inputs.map(({ input }) => input))];
    const advice =
      didYouMean(name, known) ||
      ` It has ${known.slice(0, 8).join(', ')}${known.length > 8 ? ' and more' : ''}.`;
    throw new UsageError(`The report has no input "${label}".${advice}`);
  });
  return inputs.filter((each) => picked.includes(each));
}

function onlyInputOf({ passed, sides }: Record<string, unknown>): unknown {
  const { input, scene } = (Array.isArray(sides) && (sides.at(-1) as Record<string, unknown> | null)) || {};
  return { input: scene ?? input, folder: '', browser: null, state: passed === true ? 'match' : 'different' };
}

function isListed(entry: unknown): entry is Listed {
  const { input, folder, browser, state } = (entry ?? {}) as Listed;
  return (
    typeof input === 'string' &&
    (folder === '' || isPlainName(folder)) &&
    (browser === null || BROWSER_NAMES.includes(browser)) &&
    STATES.includes(state)
  );
}
