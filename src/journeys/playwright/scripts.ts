import { NoStep, textIn } from '../journey.js';

/** A value as Playwright sends it: one of these fields holds it. */
interface Sent {
  n?: number;
  b?: boolean;
  s?: string;
  v?: string;
  a?: Sent[];
  o?: Array<{ k: string; v: Sent }>;
}

const MOST_DEPTH = 50;

/** The expression that an `evaluate` or a `waitForFunction` call stands for. */
export function expressionOf({ expression, isFunction, arg }: Record<string, unknown>): string {
  const source = textIn(expression).replace(/[;\s]+$/, '');
  if (!isFunction) return source;
  const argument = valueOf((arg as { value?: Sent } | undefined)?.value);
  return `(${source})(${JSON.stringify(argument) ?? ''})`;
}

export function valueOf(sent: Sent | undefined, depth = 0): unknown {
  if (sent === undefined || sent.v === 'undefined') return undefined;
  const plain = sent.v === 'null' ? null : (sent.n ?? sent.b ?? sent.s);
  if (plain !== undefined) return plain;
  if (depth < MOST_DEPTH && sent.a) return sent.a.map((each) => valueOf(each, depth + 1));
  if (depth < MOST_DEPTH && sent.o)
    return Object.fromEntries(sent.o.map(({ k, v }) => [k, valueOf(v, depth + 1)]));
  throw new NoStep('its argument is not plain data');
}
