/// <reference lib="esnext.disposable" preserve="true" />
import type { Mistake } from '../options/fields.js';
import { functionSource } from '../options/function-source.js';
import { warnOfUnit, type Caller } from '../play/caller.js';
import type { Request } from '../play/request.js';
import { Run } from '../play/run.js';
import { Speaker } from '../play/speech/speaker.js';
import { StepError } from '../play/step-failure.js';
import { STEP_NAMES, type ReadStep, type StepArguments, type StepName } from '../play/steps/index.js';
import { callStep, readStep } from '../scene/read-steps.js';
import { readRequest, type RecordOptions } from '../scene/request.js';
import { messageOf, UsageError } from '../system/errors.js';
import { playedBy } from './played.js';
import { Recording, type RecordResult } from './recording.js';
import { Stills } from './stills.js';

export type OpenOptions = Omit<RecordOptions, 'steps' | 'workers'>;

type StepMethods = { [Name in StepName]: (argument: StepArguments[Name]) => Promise<void> };

/** A page that is being recorded. Its time moves only inside these calls, which run in the order in which they are made. */
export interface OpenPage extends StepMethods, AsyncDisposable {
  /** Runs a function in the page, and returns its value. That and the arguments travel as JSON. */
  evaluate<Args extends unknown[], Value>(
    code: (...args: Args) => Value,
    ...args: Args
  ): Promise<Awaited<Value>>;
  /** Ends the recording and writes its outputs. */
  finish(): Promise<RecordResult>;
  /** Stops the browser. Unless `finish()` came first, nothing is written. */
  close(): Promise<void>;
}

/** Starts a recording whose steps come one by one. */
export async function openPage(options: OpenOptions, caller: Caller): Promise<OpenPage> {
  const refused = ['steps', 'workers'].find((key) => Reflect.get(options ?? {}, key) !== undefined);
  if (refused)
    throw new UsageError(
      `open() takes no ${refused}, because its one browser follows your calls. Use record().`,
    );
  const { steps: included, ...given } = await readRequest(options);
  const looks = { ...given.looks!, cursor: options.cursor ?? ('oncePointed' as const) };
  const request: Request = { ...given, looks, steps: [], isLive: true };
  const stills = new Stills(request);
  const run = await Run.start([request], caller);
  try {
    const speaker = new Speaker({ ...request, steps: included }, run.job);
    const { steps: firstSteps } = await speaker.withLines();
    return await run.job.guard(
      Recording.prepare(run, request, stills).then((each) => pageFor(each, speaker, firstSteps)),
    );
  } catch (error) {
    await run.job.end();
    throw error;
  }
}

async function pageFor(recording: Recording, speaker: Speaker, firstSteps: ReadStep[]): Promise<OpenPage> {
  const { job } = recording.run;
  const [writer, pages] = [recording.newWriter(job), job.part()];
  const player = await recording.play(pages);
  let lastCall: Promise<unknown> = Promise.resolve();
  let result: Promise<RecordResult> | undefined;
  let [count, isClosed] = [0, false];

  /** The caller may catch a step's own failure and go on. Any other ends the recording, and fails every later call. */
  const inTurn = <Value>(work: () => Promise<Value>): Promise<Value> => {
    if (isClosed || result)
      throw new UsageError(`The page has been closed by ${result ? 'finish' : 'close'}().`);
    const call = lastCall
      .then(() => job.guard(work()))
      .catch(async (error: Error) => {
        if (error instanceof StepError) throw error;
        job.fail(error);
        await job.end();
        throw job.signal.reason;
      });
    lastCall = call.catch(() => {});
    return call;
  };
  const perform = (step: ReadStep): Promise<unknown> =>
    inTurn(async () => {
      const ready = await speaker.withLine(step).catch((cause: unknown) => {
        job.signal.throwIfAborted();
        throw new StepError(messageOf(cause), 0, { cause });
      });
      return writer.add(player.perform(ready));
    });
  const stepMethod = (name: StepName) => async (argument: unknown) => {
    const mistakes: Mistake[] = [];
    const step = readStep({ [name]: argument }, ['steps', count], mistakes);
    if (mistakes.length > 0) throw new UsageError(mistakes.map(({ message }) => message).join('\n'));
    count++;
    warnOfUnit(step!, job);
    await perform(step!);
  };
  const finish = async (): Promise<RecordResult> => {
    await writer.add(player.rest());
    await recording.finish(writer, pages, await playedBy(player.current));
    return recording.commit(writer, player.performed);
  };
  const close = async (): Promise<void> => {
    isClosed = true;
    await (result?.catch(() => {}) ?? job.end());
  };

  await writer.add(player.start());
  for (const step of firstSteps) await perform(step);
  return {
    ...(Object.fromEntries(STEP_NAMES.map((name) => [name, stepMethod(name)])) as StepMethods),
    async evaluate(code, ...args) {
      const source = functionSource(code);
      if (source === undefined)
        throw new UsageError('evaluate needs a function, as in evaluate(() => document.title).');
      const answer = await perform(callStep(source, args, ['steps', count++]));
      // A function that navigates away gives no answer.
      return (JSON.parse((answer as string | undefined) ?? '{}') as { value: never }).value;
    },
    finish: async () => (result ??= inTurn(finish).finally(() => job.end())),
    close,
    [Symbol.asyncDispose]: close,
  };
}
