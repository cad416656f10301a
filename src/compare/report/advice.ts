// What to do about a comparison that did not pass.
import { shellPath } from '../../system/shell.js';
import { fromHere, isTrusted } from '../accept/trust.js';

const TOLERATE = 'leave its element out with --ignore';

export const ADVICE = {
  betweenBrowsers: `If the difference is a known one, ${TOLERATE}, or keep a baseline for each browser: add --baseline <folder> to --browsers, the first time with --update-baseline.`,
  betweenInputs: `If the difference is intended, ${TOLERATE}, or let colours be further apart with --threshold.`,
};

/**
 * Makes the command that accepts the named inputs, or all. `folders` are those of the inputs in `baseline`, which the
 * command names only if `accept` would ask for it.
 */
export function acceptCommand(
  out: string,
  baseline: string,
  folders: string[],
): (...names: string[]) => string {
  const flag = isTrusted(fromHere(baseline), folders) ? [] : ['--baseline', shellPath(baseline)];
  return (...names) => ['pagereel accept', ...[out, ...names].map(shellPath), ...flag].join(' ');
}

export function acceptAdvice(command: string, isNew = false): string {
  return `If ${isNew ? 'the recording is right' : 'the change is intended'}, accept it: ${command}`;
}
