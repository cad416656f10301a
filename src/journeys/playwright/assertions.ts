import type { Step } from '../../play/steps/index.js';
import { escapeRegExp } from '../../system/regexp.js';
import { aimedAt } from '../aim.js';
import { NoStep, numberIn, textIn } from '../journey.js';
import type { Call } from './calls.js';
import { cssString, placeOf, textOf, tidy, wordsIn } from './elements.js';
import { valueOf } from './scripts.js';
import { literalIn, targetOf, withCss } from './selectors.js';
import type { PageElement } from './snapshots.js';

interface ExpectedText {
  string?: string;
  regexSource?: string;
  regexFlags?: string;
  matchSubstring?: boolean;
  ignoreCase?: boolean;
}

interface Assertion {
  expression: string;
  selector?: string;
  isNot?: boolean;
  expressionArg?: string;
  expectedText?: ExpectedText[];
  expectedNumber?: number;
  expectedValue?: { value?: object };
}

const NO_CHECK = 'no step makes that check';
const DISABLED = ':disabled, [aria-disabled=true]';
/** The assertions about a state that CSS can name. */
const STATES = new Map([
  ['to.be.focused', ':focus'],
  ['to.be.disabled', `:is(${DISABLED})`],
  ['to.be.enabled', `:not(${DISABLED})`],
  ['to.be.editable', ':read-write'],
  ['to.be.readonly', ':read-only'],
]);

export function stepsOfAssertion({ callId, params, context }: Call): Step[] {
  const assertion = params as unknown as Assertion;
  const { expression, selector, isNot = false, expectedText: [first] = [] } = assertion;
  if (/^to\.have\.(url|title)$/.test(textIn(expression))) {
    const wanted = isNot
      ? { ...patternOf(first!), pattern: `^(?![^]*(?:${patternOf(first!).pattern}))` }
      : plainOf(first!);
    return [{ expectPage: expression === 'to.have.url' ? { url: wanted } : { title: wanted } }];
  }
  const isAbsent =
    expression === (isNot ? 'to.be.visible' : 'to.be.hidden') ||
    expression === (isNot ? 'to.be.attached' : 'to.be.detached');
  // A snapshot's mark means nothing for an assertion about no element, or about many.
  const element = isAbsent || /count|array/.test(expression) ? undefined : context.snapshots.targetOf(callId);
  const target = targetOf(selector, element);
  const expect = (fields?: object, query = target): Step[] => [{ expect: aimedAt(query, fields) }];
  if (isAbsent) return expect({ hidden: true });
  if (/^to\.be\.(visible|hidden)$/.test(expression)) return expect();
  if (expression === 'to.be.checked' || expression === 'to.be.unchecked') {
    const { checked = expression === 'to.be.checked', indeterminate } = (valueOf(
      assertion.expectedValue?.value,
    ) ?? {}) as Record<string, boolean>;
    if (!indeterminate) return expect({ checked: checked !== isNot });
  }
  const state = STATES.get(expression) ?? attributeOf(assertion);
  if (state) {
    // `nth` counts what is left after the other fields, and a text alone would let an outer element match.
    const place = target.nth === undefined && target.text === undefined ? undefined : placeOf(element);
    if (!place && target.nth !== undefined) throw new NoStep(NO_CHECK);
    return expect({}, withCss(place ? { css: place } : target, isNot ? `:not(${state})` : state));
  }
  if (isNot) {
    const isOpen = target.text === undefined && target.nth === undefined && !target.exact;
    if (expression === 'to.have.count' && assertion.expectedNumber === 0) return expect();
    if (expression === 'to.have.text' && isOpen && first?.matchSubstring && first.string)
      return expect({ hidden: true }, { ...target, text: first.string });
    throw new NoStep(NO_CHECK);
  }
  switch (expression) {
    case 'to.have.count':
      return expect({ count: numberIn(assertion.expectedNumber) });
    case 'to.have.text':
      return expect(textCheck(first!, element));
    case 'to.have.value':
      if (first!.string === undefined) break;
      return expect({ value: first!.string });
    case 'to.be.empty':
      if (/^(input|textarea)$/.test(element?.tag ?? '')) return expect({ value: '' });
      break;
    case 'to.have.text.array':
    case 'to.contain.text.array': {
      const checks = assertion.expectedText!.map((each) => textCheck(each, undefined));
      if (target.nth !== undefined || target.text !== undefined) break;
      if (expression === 'to.contain.text.array')
        return checks.flatMap(({ text }) => expect({}, { ...target, text }));
      return [
        ...expect({ count: checks.length }),
        ...checks.flatMap((check, nth) => expect(check, { ...target, nth })),
      ];
    }
  }
  throw new NoStep(NO_CHECK);
}

/** Playwright reads an element's text with nothing between its parts, and a scene as it is shown. */
function textCheck(
  expected: ExpectedText,
  element: PageElement | undefined,
): { text: string; exact?: boolean } {
  const { string, regexSource = '', regexFlags = '', matchSubstring, ignoreCase } = expected;
  const wanted =
    string === undefined
      ? literalIn(regexSource, regexFlags)
      : { text: string, exact: !matchSubstring && !ignoreCase };
  if (!wanted) throw new NoStep('expect takes no pattern');
  if (tidy(wanted.text) === '') throw new NoStep('an element with no text may not be visible');
  if (!element) return { text: tidy(wanted.text), exact: wanted.exact || undefined };
  const [joined, spaced] = [textOf(element, ''), textOf(element)];
  const text = wordsIn(spaced, wanted.text);
  if (text === undefined)
    throw new NoStep('its text runs across elements, and may be shown with spaces between them');
  return { text, exact: (wanted.exact && joined === spaced) || undefined };
}

/** The CSS for an assertion about an attribute. */
function attributeOf({
  expression,
  expressionArg,
  expectedText: [first] = [],
}: Assertion): string | undefined {
  const name =
    /^to\.(have|contain)\.(class|id)$/.exec(expression)?.[2] ??
    (expression.startsWith('to.have.attribute') && expressionArg);
  if (!name || !/^[a-z][\w-]*$/i.test(name)) return undefined;
  if (!first) return `[${name}]`;
  const { string, regexSource = '', regexFlags = '', ignoreCase } = first;
  if (expression === 'to.contain.class')
    return tidy(textIn(string))
      .split(' ')
      .map((each) => `[class~=${cssString(each)}]`)
      .join('');
  const { text, exact } =
    string === undefined ? (literalIn(regexSource, regexFlags) ?? {}) : { text: string, exact: true };
  const operator = exact ? '' : regexSource.startsWith('^') ? '^' : regexSource.endsWith('$') ? '$' : '*';
  return text === undefined
    ? undefined
    : `[${name}${operator}=${cssString(text)}${ignoreCase || regexFlags.includes('i') ? ' i' : ''}]`;
}

function plainOf(expected: ExpectedText): string | ReturnType<typeof patternOf> {
  return expected.string === undefined || expected.ignoreCase ? patternOf(expected) : expected.string;
}

function patternOf({ string, regexSource, regexFlags = '', ignoreCase }: ExpectedText): {
  pattern: string;
  flags?: string;
} {
  const pattern = regexSource ?? `^${escapeRegExp(textIn(string))}$`;
  return {
    pattern,
    flags: (ignoreCase && !regexFlags.includes('i') ? `${regexFlags}i` : regexFlags) || undefined,
  };
}
