import { existsSync } from 'node:fs';
import { access, constants, mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { prove, type Proof } from '../init/prove.js';
import { sceneHead, SITE_PASSWORD } from '../init/scene-head.js';
import { linesOf, sceneText } from '../init/scene-text.js';
import { StepList } from '../init/step-list.js';
import { WatchedUser } from '../init/watch-user.js';
import { resolveInput, type Input } from '../proxy/index.js';
import { jobFor } from '../play/caller.js';
import type { Request } from '../play/request.js';
import { readRequest, type RecordOptions } from '../scene/request.js';
import { InterruptedError, messageOf, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { shellPath } from '../system/shell.js';
import { writeWhole } from '../system/write-whole.js';
import { portOf } from './flags.js';
import { EXIT_DIFFERENT, reporterFor } from './reporter.js';
import { isSceneFile } from './scenes.js';
import { printError, printLine, secrets as printedSecrets } from './terminal.js';

const USUAL_SIZE = '1280x720';

export interface InitFlags {
  force?: boolean;
  open: boolean;
  interactive?: boolean;
  verbose?: boolean;
  port?: string;
  size?: string;
  device?: string;
  root?: string;
}

/** What the check has found that the scene needs. */
interface Additions {
  lastWait?: number;
  browser?: string;
}

export async function initScene(
  typed: string,
  file: string,
  flags: InitFlags,
  signal: AbortSignal,
): Promise<void> {
  const { force, open, interactive, verbose, port, ...options } = flags;
  if (!isSceneFile(file)) throw new UsageError(`The scene's name must end in .yaml, got "${file}".`);
  const input = await resolveInput(typed, options.root);
  const size = options.size ?? (options.device || input.local?.isSvg ? undefined : USUAL_SIZE);
  const pageOptions: RecordOptions = { ...(options as object), input: typed, size };
  const request = await readRequest(pageOptions);
  const mayReplace = await checkDestination(file, force, signal);

  const steps = new StepList(request.settings.touch);
  const isWatched = (interactive ?? process.stdin.isTTY) && !input.local?.isSvg;
  const reporter = reporterFor(flags, signal);
  const job = jobFor(reporter, [request]);
  try {
    const user = isWatched ? new WatchedUser(input, steps, job) : undefined;
    if (user) await watch(user, request, file, flags, job);
    const hasSteps = steps.entries.some((entry) => 'name' in entry);
    if (isWatched && !hasSteps && signal.aborted) throw new InterruptedError();

    // Something else may have written the file meanwhile.
    const written = mayReplace ? file : freeNameLike(file);
    const advice = adviceFor(input, steps);
    const write = ({ lastWait, browser }: Additions = {}): Promise<void> => {
      const text = sceneText(
        { ...sceneHead(request, input, written), browser },
        hasSteps ? steps.entries : undefined,
        advice,
        lastWait,
      );
      return writeWhole(written, Buffer.from(text));
    };
    await write();
    for (const entry of steps.entries) if ('remark' in entry) printLine(`warning: ${entry.remark}`);
    printLine([`Wrote ${hasSteps ? '' : 'a starter scene, '}${written}.`, ...advice].join(' '));
    let verdict = 'No step was written down.';
    if (user && hasSteps) {
      if (user.ends.length > 0) printLine('Replaying it, to check that it ends as you left the page.');
      const proof = await prove(pageOptions, steps.playable(dirname(written)), user, {
        signal,
        onLog: reporter.onLog,
      });
      verdict = await conclude(proof, steps, write);
    }
    const name = shellPath(written);
    printLine(`To see it: pagereel preview ${name}\nTo record it: pagereel run ${name}`);
    if (!signal.aborted) await user?.tell(`${verdict} The terminal says how to record ${written}.`);
  } finally {
    await job.end();
  }
}

function adviceFor(input: Input, steps: StepList): string[] {
  const secrets = [...(input.url.password ? [SITE_PASSWORD] : []), ...steps.secrets.keys()];
  const hasUpload = steps.entries.some((entry) => 'name' in entry && entry.name === 'upload');
  return [
    ...(secrets.length > 0 ? [`Set ${secrets.join(' and ')} in the environment before you run it.`] : []),
    ...(hasUpload ? ['Put the files that it uploads beside it.'] : []),
  ];
}

/** Resolves when the user finishes, or presses Ctrl-C. */
async function watch(
  user: WatchedUser,
  request: Request,
  file: string,
  flags: InitFlags,
  job: Job,
): Promise<void> {
  try {
    const url = await user.serve(request, portOf(flags.port));
    printLine(`Use the page at ${url}\nThen press Finish there, or Ctrl-C here, to write ${file}.`);
    if (flags.open)
      void import('open')
        .then(({ default: open }) => open(url))
        .then((child) => child.on('error', () => {}))
        .catch((error: unknown) => job.log(messageOf(error)));
    await job.guard(user.finished);
  } catch (error) {
    if (!(error instanceof InterruptedError)) throw error;
  }
}

/** Prints how the replay came out, and puts what follows from that in the file. Returns a sentence for the panel. */
async function conclude(
  proof: Proof,
  steps: StepList,
  write: (additions?: Additions) => Promise<void>,
): Promise<string> {
  for (const [name, value = ''] of steps.secrets)
    for (const form of [value, new URLSearchParams({ '': value }).toString().slice(1)])
      printedSecrets.add({ name, value: form, isSecret: true });
  if (proof.outcome === 'unknown') {
    printLine(`warning: The scene was not checked, because ${proof.reason}.`);
    return 'The scene is written, but was not checked.';
  }
  if (proof.outcome === 'same') {
    // The video must not end before the page has got there.
    const { seconds, browser } = proof;
    await write({ lastWait: seconds > 1 ? Math.ceil(seconds + 0.5) : undefined, browser });
    const only = browser ? `, but only in your kind of browser, so the scene says "browser: ${browser}"` : '';
    printLine(`Checked: the replay ends as you left the page${only}.`);
    return 'Done. The scene ends as you left the page.';
  }
  const line = linesOf([steps.entries[proof.entry]!]).at(-1)!.slice(2);
  steps.entries.splice(proof.entry, 0, {
    remark: 'When this scene was checked, it first went another way at the next step.',
  });
  await write();
  printError(
    `The scene does not end as you left the page. The first step that differs is "${line}". ${proof.reason} A comment in the file marks that step.`,
  );
  process.exitCode = EXIT_DIFFERENT;
  return `The scene is written, but goes another way at "${line}".`;
}

/** Fails now, rather than after the user's work. Resolves to true if a file that is there may be replaced. */
export async function checkDestination(
  file: string,
  force: boolean | undefined,
  signal: AbortSignal,
): Promise<boolean> {
  const found = await stat(file).catch(() => undefined);
  if (found?.isDirectory()) throw new UsageError(`"${file}" is a folder. Give another name for the scene.`);
  if (found && !force && !(process.stdin.isTTY && (await confirm(`Replace ${file}? [y/N] `, signal))))
    throw new UsageError(
      `"${file}" exists, and is left as it is. Give another name, or --force to replace it.`,
    );
  await mkdir(dirname(file), { recursive: true })
    .then(() => access(dirname(file), constants.W_OK))
    .catch((error: unknown) => {
      throw new UsageError(`Cannot write "${file}": ${messageOf(error)}. Choose another folder.`);
    });
  return found !== undefined || force === true;
}

async function confirm(question: string, signal: AbortSignal): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  const closed = new Promise<string>((resolve) => lines.once('close', () => resolve('')));
  const answer = await Promise.race([lines.question(question, { signal }).catch(() => ''), closed]);
  lines.close();
  return /^y(es)?$/i.test(answer.trim());
}

function freeNameLike(file: string, number = 1): string {
  const name = number === 1 ? file : file.replace(/\.\w+$/, `-${number}$&`);
  return existsSync(name) ? freeNameLike(file, number + 1) : name;
}
