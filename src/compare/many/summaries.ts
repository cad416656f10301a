import { INDEX_FORMAT, MARK } from '../report/files.js';
import { adviceCard, escape, pageHead } from '../report/page.js';
import { headlineOf, rangeLines } from '../report/wording.js';
import { STATES, titleOf, type Listed, type Outcome } from './outcome.js';

const MOST_RANGES = 5;
const TITLES = { match: 'Match', different: 'Different', new: 'New', failed: 'Failed' };

/** What the index and the summaries are made from. */
export interface Summary {
  outcomes: Outcome[];
  advice: string | null;
  /** The folder of the baselines, from the working folder. */
  baseline: string | null;
}

/** The verdict, and then its details. */
function linesOf({ result, problem }: Outcome): string[] {
  if (!result) return [problem!];
  const warnings = result.warnings.map((text) => `Warning: ${text}`);
  return [headlineOf(result), ...(problem ? [problem] : []), ...rangeLines(result, MOST_RANGES), ...warnings];
}

function count(outcomes: Outcome[], ...states: Array<Outcome['state']>): number {
  return outcomes.filter(({ state }) => states.includes(state)).length;
}

export function headlineOfAll(outcomes: Outcome[]): string {
  const rest = STATES.slice(1).filter((state) => count(outcomes, state) > 0);
  const matching = `${count(outcomes, 'match')} of ${outcomes.length} match`;
  return [matching, ...rest.map((state) => `${count(outcomes, state)} ${state}`)].join(', ');
}

/** Those that need a look come first. */
function byUrgency(outcomes: Outcome[]): Outcome[] {
  return outcomes.toSorted((one, other) => Number(one.state === 'match') - Number(other.state === 'match'));
}

export function indexPage({ outcomes, advice }: Summary): string {
  const cards = byUrgency(outcomes).map((outcome) => {
    const { name, state, result } = outcome;
    const text = escape(titleOf(outcome));
    const title = result ? `<a href="${encodeURIComponent(name)}/index.html">${text}</a>` : text;
    const badge = `<span class="badge ${state === 'match' ? 'passed' : 'failed'}">${TITLES[state]}</span>`;
    const lines = linesOf(outcome).map((line) => `<p>${escape(line)}</p>`);
    return `<section class="card list"><h2>${badge} ${title}</h2>${lines.join('')}</section>`;
  });
  return `<!doctype html>
${MARK}
${pageHead(headlineOfAll(outcomes), "img-src data:; style-src 'unsafe-inline'")}
<header><h1>${headlineOfAll(outcomes)}</h1></header>
<main>${adviceCard(advice)}${cards.join('\n')}</main>
</html>
`;
}

export function summaryJson({ outcomes, advice, baseline }: Summary): string {
  const inputs = outcomes.map(({ input, folder, browser, state }): Listed => ({
    input,
    folder,
    browser,
    state,
  }));
  const passed = count(outcomes, 'match') === outcomes.length;
  return `${JSON.stringify({ ...INDEX_FORMAT, passed, baseline, advice, inputs }, null, 2)}\n`;
}

export function junitXml({ outcomes }: Pick<Summary, 'outcomes'>): string {
  // XML cannot hold most control characters in any form.
  const text = (raw: string): string => escape(raw.replace(/[^\P{Cc}\n]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd'));
  const cases = outcomes.map((outcome) => {
    const { seconds, state, result } = outcome;
    const [verdict, ...details] = linesOf(outcome);
    const tag = state === 'failed' ? 'error' : 'failure';
    // Most CI services show an element's text, and not its `message`.
    const whole = text([verdict, ...details, ...(result?.advice ? [result.advice] : [])].join('\n'));
    const output = details.length > 0 ? `<system-out>${text(details.join('\n'))}</system-out>` : '';
    const inner = state === 'match' ? output : `<${tag} message="${text(verdict!)}">${whole}</${tag}>`;
    return `    <testcase classname="pagereel" name="${text(titleOf(outcome))}" time="${seconds.toFixed(3)}">${inner}</testcase>\n`;
  });
  const total = outcomes.reduce((sum, { seconds }) => sum + seconds, 0);
  const counts = `tests="${outcomes.length}" failures="${count(outcomes, 'different', 'new')}" errors="${count(outcomes, 'failed')}" time="${total.toFixed(3)}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${MARK}\n<testsuites ${counts}>\n  <testsuite name="pagereel" ${counts}>\n${cases.join('')}  </testsuite>\n</testsuites>\n`;
}

export function markdownSummary({ outcomes, advice }: Summary): string {
  const rows = byUrgency(outcomes).map(
    (outcome) => `| ${TITLES[outcome.state]} | ${asCode(titleOf(outcome)).replaceAll('|', '\\|')} |`,
  );
  const sections = byUrgency(outcomes)
    .filter((outcome) => outcome.state !== 'match' || linesOf(outcome).length > 1)
    .map((outcome) => [
      `#### ${asCode(titleOf(outcome))}`,
      '',
      ...linesOf(outcome).map((line) => `- ${asCode(line)}`),
      '',
    ]);
  return [
    MARK,
    '',
    `### pagereel: ${headlineOfAll(outcomes)}`,
    '',
    ...(advice === null ? [] : [inMarkdown(advice), '']),
    '| Result | Input |',
    '| --- | --- |',
    ...rows,
    '',
    ...sections.flat(),
  ].join('\n');
}

/** A summary is read far from the machine that holds the report. */
function inMarkdown(advice: string): string {
  const [words, command] = advice.split(/(?=pagereel accept )(.*)/s);
  if (command === undefined) return advice.replace(/--[\w-]+( <\w+>)?/g, '`$&`');
  return `Download the report into the project's folder, and open its \`index.html\`. ${words}${asCode(command)}`;
}

/** Only in code does a page's text make no link, mention or markup. */
function asCode(text: string): string {
  const line = text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, ' ');
  const fence = '`'.repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence} ${line} ${fence}`;
}
