import { existsSync } from 'node:fs';
import { access, constants, mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { sceneHead, SITE_PASSWORD } from '../init/scene-head.js';
import { sceneText } from '../init/scene-text.js';
import { StepList } from '../init/step-list.js';
import { watchUser } from '../init/watch-user.js';
import { resolveInput } from '../proxy/index.js';
import { jobFor } from '../play/caller.js';
import type { Request } from '../play/request.js';
import { readRequest } from '../scene/request.js';
import { InterruptedError, messageOf, UsageError } from '../system/errors.js';
import { shellPath } from '../system/shell.js';
import { writeWhole } from '../system/write-whole.js';
import { portOf } from './flags.js';
import { reporterFor } from './reporter.js';
import { isSceneFile } from './scenes.js';
import { printLine } from './terminal.js';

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
  const request = await readRequest({ ...(options as object), input: typed, size });
  const mayReplace = await checkDestination(file, force, signal);

  const steps = new StepList(request.settings.touch);
  const isWatched = (interactive ?? process.stdin.isTTY) && !input.local?.isSvg;
  if (isWatched) await writeDown(request, file, steps, flags, signal);
  const hasSteps = steps.entries.some((entry) => 'name' in entry);
  if (isWatched && !hasSteps && signal.aborted) throw new InterruptedError();

  const uses = (name: string): boolean => JSON.stringify(steps.entries).includes(`\${${name}}`);
  const secrets = [
    ...(input.url.password ? [SITE_PASSWORD] : []),
    ...[...steps.secrets.values()].filter(uses),
  ];
  const hasUpload = steps.entries.some((entry) => 'name' in entry && entry.name === 'upload');
  const advice = [
    ...(secrets.length > 0 ? [`Set ${secrets.join(' and ')} in the environment before you run it.`] : []),
    ...(hasUpload ? ['Put the files that it uploads beside it.'] : []),
  ];
  // Something else may have written the file meanwhile.
  const written = mayReplace ? file : freeNameLike(file);
  await writeWhole(
    written,
    Buffer.from(sceneText(sceneHead(request, input, written), hasSteps ? steps.entries : undefined, advice)),
  );
  for (const entry of steps.entries) if ('remark' in entry) printLine(`warning: ${entry.remark}`);
  const name = shellPath(written);
  printLine([`Wrote ${hasSteps ? '' : 'a starter scene, '}${written}.`, ...advice].join(' '));
  printLine(`To see it: pagereel preview ${name}\nTo record it: pagereel run ${name}`);
}

/** Resolves when the user finishes, or presses Ctrl-C. */
async function writeDown(
  request: Request,
  file: string,
  steps: StepList,
  flags: InitFlags,
  signal: AbortSignal,
): Promise<void> {
  const job = jobFor(reporterFor(flags, signal), [request]);
  try {
    const { url, finished } = await watchUser(request, file, steps, portOf(flags.port), job);
    printLine(`Use the page at ${url}\nThen press Finish there, or Ctrl-C here, to write ${file}.`);
    if (flags.open)
      void import('open')
        .then(({ default: open }) => open(url))
        .then((child) => child.on('error', () => {}))
        .catch((error: unknown) => job.log(messageOf(error)));
    await job.guard(finished);
  } catch (error) {
    if (!(error instanceof InterruptedError)) throw error;
  } finally {
    await job.end();
  }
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
