import { NoStep, type Journey } from '../journey.js';
import type { Call } from './calls.js';

/** A recording presses OK in every dialog. For any other answer, a script ahead of the step that opens it stands in. */
export function answerDialog(
  { params: { type } }: Call,
  answer: Call | undefined,
  journey: Journey,
  before: number,
): void {
  const isAccepted = answer?.method === 'accept';
  const text = isAccepted ? answer.params.promptText : undefined;
  if (type === 'confirm' ? isAccepted : type !== 'prompt' || (isAccepted && text === undefined)) return;
  const value = type === 'confirm' ? 'false' : JSON.stringify(text ?? null);
  const name = type as string;
  journey.add(
    { eval: `const usual = window.${name}; window.${name} = () => ((window.${name} = usual), ${value})` },
    before,
  );
}

/** For an answer whose dialog the trace does not describe. */
export function checkAnswer({ method, params }: Call): void {
  if (method !== 'accept' || params.promptText !== undefined)
    throw new NoStep('a recording presses OK in every dialog');
}
