import { traceLinesOf } from '../../proxy/index.js';
import type { Archive } from '../../system/archive.js';
import { Snapshots, type Snapshot } from './snapshots.js';

/** One call of Playwright's API, or an event of the browser, whose `class` is then `Event`. */
export interface Call {
  callId: string;
  class: string;
  method: string;
  params: Record<string, unknown>;
  /** What people call it, such as `Expect "toHaveText"`. */
  title: string;
  pageId?: string;
  /** The `.trace` file that has it. Each browser context has its own. */
  context: Context;
  result?: Record<string, unknown>;
  hasFailed: boolean;
  log: string[];
  /** Where the pointer acted. */
  point?: { x: number; y: number };
  /** Of the innermost `test.step` around it. */
  caption?: string;
  /** The test's file and line, such as `checkout.spec.ts:12`. */
  source?: string;
}

export interface Context {
  options: Record<string, unknown>;
  snapshots: Snapshots;
}

/** Each type of line has some of these. */
interface Line extends Partial<
  Pick<Call, 'class' | 'method' | 'params' | 'title' | 'pageId' | 'result' | 'point'>
> {
  type: string;
  callId: string;
  stepId?: string;
  parentId?: string;
  apiName?: string;
  startTime?: number;
  time?: number;
  origin?: string;
  options?: Record<string, unknown>;
  error?: unknown;
  message?: string;
  snapshot?: Snapshot;
  stack?: Array<{ file?: string; line?: number }>;
}

const KEPT_TYPES = /^(before|after|input|log|event|frame-snapshot)$/;
const MOST_NESTING = 100;

/** The calls of all of a trace's browser contexts, in the order in which they began. */
export async function callsIn(archive: Archive): Promise<Call[]> {
  const files = (await traceLinesOf(
    archive,
    ({ type }) => typeof type === 'string' && KEPT_TYPES.test(type),
  )) as Line[][];
  const isOfRunner = ([first]: Line[]): boolean => first!.origin === 'testRunner';
  // The test runner's own account has the same calls, inside their hooks and steps.
  const outer = new Map(
    files
      .flatMap((lines) =>
        lines.filter((line) => line.type === 'before' && (isOfRunner(lines) || isGroup(line))),
      )
      .map((line) => [line.callId, line]),
  );
  const timed = files.filter((lines) => !isOfRunner(lines)).flatMap((lines) => callsOfContext(lines, outer));
  return timed.sort((one, other) => one.time - other.time);
}

function callsOfContext(lines: Line[], outer: Map<string, Line>): Array<Call & { time: number }> {
  const snapshots = new Snapshots(
    lines.flatMap(({ type, snapshot }) => (type === 'frame-snapshot' && snapshot) || []),
  );
  const context = { options: lines[0]!.options ?? {}, snapshots };
  const calls = new Map<unknown, Call & { time: number }>();
  for (const line of lines) {
    const { type, callId, params } = line;
    const call = calls.get(callId);
    if ((type === 'before' && !isGroup(line)) || type === 'event') {
      const step = outer.get(line.stepId ?? callId);
      const { file, line: number } = step?.stack?.[0] ?? {};
      calls.set(type === 'event' ? line : callId, {
        callId,
        class: type === 'event' ? 'Event' : String(line.class),
        method: String(line.method),
        params: params ?? {},
        title: String(line.title ?? line.apiName ?? line.method),
        pageId: line.pageId ?? snapshots.pageOf(callId),
        context,
        // A call with no end was still waiting when the test stopped.
        hasFailed: type === 'before',
        log: [],
        caption: captionOf(step ?? line, outer),
        source: file && `${String(file).replace(/.*[/\\]/s, '')}:${number}`,
        time: Number(line.startTime ?? line.time),
      });
    } else if (call && type === 'log') call.log.push(String(line.message));
    else if (call && type === 'input') call.point = line.point;
    else if (call && type === 'after') {
      call.result = line.result;
      // Older versions tell of a failed assertion only in its result.
      call.hasFailed =
        Boolean(line.error) ||
        (call.method === 'expect' && line.result?.matches === Boolean(call.params.isNot));
    }
  }
  return [...calls.values()];
}

function isGroup({ callId, method }: Line): boolean {
  return method === 'test.step' || method === 'tracingGroup' || String(callId).startsWith('test.step@');
}

function captionOf(start: Line, outer: Map<string, Line>): string | undefined {
  let line: Line | undefined = start;
  for (let depth = 0; line && depth < MOST_NESTING; depth++, line = outer.get(line.parentId ?? ''))
    if (isGroup(line)) return String(line.title ?? line.apiName ?? '');
  return undefined;
}
