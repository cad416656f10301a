/// <reference lib="esnext.disposable" preserve="true" />
import { functionSource } from '../options/function-source.js';
import type { RecordResult } from '../record/record.js';
import { UsageError } from '../system/errors.js';
import type { Mistake } from './fields.js';
import { LiveRecording } from './live-recording.js';
import { callStep, readSteps, STEP_NAMES } from './steps/read.js';
import type { OpenOptions, Step } from './types.js';

type StepMethods = {
  [Each in Step as keyof Each]: (argument: Each[keyof Each]) => Promise<void>;
};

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
export async function openPage(options: OpenOptions): Promise<OpenPage> {
  const recording = await LiveRecording.start(options);
  let count = 0;
  const stepMethod = (name: string) => async (argument: unknown) => {
    const mistakes: Mistake[] = [];
    const [step] = readSteps([{ [name]: argument }], 'steps', mistakes);
    if (mistakes.length > 0) throw new UsageError(mistakes.map(({ message }) => message).join('\n'));
    await recording.perform({ ...step!, path: ['steps', count++] });
  };
  return {
    ...(Object.fromEntries(STEP_NAMES.map((name) => [name, stepMethod(name)])) as StepMethods),
    async evaluate(code, ...args) {
      const source = functionSource(code);
      if (source === undefined)
        throw new UsageError('evaluate needs a function, as in evaluate(() => document.title).');
      const answer = await recording.perform(callStep(source, args, ['steps', count++]));
      // A function that leaves the document gives no answer.
      return (JSON.parse((answer as string | undefined) ?? '{}') as { value: never }).value;
    },
    finish: () => recording.finish(),
    close: () => recording.close(),
    [Symbol.asyncDispose]: () => recording.close(),
  };
}
