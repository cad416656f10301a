import { escape, pageHead } from '../report/page.js';
import { headlineOf, rangeLines } from '../report/wording.js';
import type { CompareResult } from '../types.js';

/** Lets a later run recognise a file as its own, and so replace it. */
export const MARK = '<!-- Written by pagereel -->';
const MOST_RANGES = 5;

/** What came of one input. */
export interface Outcome {
  input: string;
  /** The folder of its report, beside the index. */
  name: string;
  seconds: number;
  result?: CompareResult;
  /** Why it could not be compared. */
  problem?: string;
}

const stateOf = ({ result }: Outcome): string => (!result ? 'Failed' : result.passed ? 'Match' : 'Different');
const verdictOf = ({ result, problem }: Outcome): string => (result ? headlineOf(result) : problem!);
const detailsOf = ({ result }: Outcome): string[] =>
  result ? [...rangeLines(result, MOST_RANGES), ...result.warnings.map((text) => `Warning: ${text}`)] : [];

function tally(outcomes: Outcome[]): { matching: number; different: number; failed: number } {
  const count = (state: string): number => outcomes.filter((outcome) => stateOf(outcome) === state).length;
  return { matching: count('Match'), different: count('Different'), failed: count('Failed') };
}

export function headlineOfAll(outcomes: Outcome[]): string {
  const { matching, different, failed } = tally(outcomes);
  const rest = [different && `${different} different`, failed && `${failed} failed`];
  return [`${matching} of ${outcomes.length} match`, ...rest].filter(Boolean).join(', ');
}

/** Those that need a look come first. */
function byUrgency(outcomes: Outcome[]): Outcome[] {
  return outcomes.toSorted(
    (one, other) => Number(one.result?.passed ?? false) - Number(other.result?.passed ?? false),
  );
}

export function indexPage(outcomes: Outcome[]): string {
  const cards = byUrgency(outcomes).map((outcome) => {
    const { input, name, result } = outcome;
    const title = result
      ? `<a href="${encodeURIComponent(name)}/index.html">${escape(input)}</a>`
      : escape(input);
    const badge = `<span class="badge ${result?.passed ? 'passed' : 'failed'}">${stateOf(outcome)}</span>`;
    const lines = [verdictOf(outcome), ...detailsOf(outcome)].map((line) => `<p>${escape(line)}</p>`);
    return `<section class="card list"><h2>${badge} ${title}</h2>${lines.join('')}</section>`;
  });
  return `<!doctype html>
${MARK}
${pageHead(headlineOfAll(outcomes), "img-src data:; style-src 'unsafe-inline'")}
<header><h1>${headlineOfAll(outcomes)}</h1></header>
<main>${cards.join('\n')}</main>
</html>
`;
}

export function junitXml(outcomes: Outcome[]): string {
  // XML cannot hold most control characters in any form.
  const text = (raw: string): string => escape(raw.replace(/[^\P{Cc}\n]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd'));
  const cases = outcomes.map((outcome) => {
    const { input, seconds, result } = outcome;
    const details = text(detailsOf(outcome).join('\n'));
    const tag = result ? 'failure' : 'error';
    // Most CI services show an element's text, and not its `message`.
    const whole = text([verdictOf(outcome), ...detailsOf(outcome)].join('\n'));
    const inner = result?.passed
      ? details && `<system-out>${details}</system-out>`
      : `<${tag} message="${text(verdictOf(outcome))}">${whole}</${tag}>`;
    return `    <testcase classname="pagereel" name="${text(input)}" time="${seconds.toFixed(3)}">${inner}</testcase>\n`;
  });
  const { different, failed } = tally(outcomes);
  const total = outcomes.reduce((sum, { seconds }) => sum + seconds, 0);
  const counts = `tests="${outcomes.length}" failures="${different}" errors="${failed}" time="${total.toFixed(3)}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${MARK}\n<testsuites ${counts}>\n  <testsuite name="pagereel" ${counts}>\n${cases.join('')}  </testsuite>\n</testsuites>\n`;
}

export function markdownSummary(outcomes: Outcome[]): string {
  const rows = byUrgency(outcomes).map(
    (outcome) => `| ${stateOf(outcome)} | ${asCode(outcome.input).replaceAll('|', '\\|')} |`,
  );
  const sections = byUrgency(outcomes)
    .filter((outcome) => !outcome.result?.passed || detailsOf(outcome).length > 0)
    .map((outcome) => [
      `#### ${asCode(outcome.input)}`,
      '',
      ...[verdictOf(outcome), ...detailsOf(outcome)].map((line) => `- ${asCode(line)}`),
      '',
    ]);
  return [
    MARK,
    '',
    `### pagereel: ${headlineOfAll(outcomes)}`,
    '',
    '| Result | Input |',
    '| --- | --- |',
    ...rows,
    '',
    ...sections.flat(),
  ].join('\n');
}

/** Only in code does a page's text make no link, mention or markup. */
function asCode(text: string): string {
  const line = text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, ' ');
  const fence = '`'.repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence} ${line} ${fence}`;
}
