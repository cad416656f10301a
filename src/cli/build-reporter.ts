import type { BuildListeners, BuildResult, BuiltClip } from '../project/types.js';
import { barOf, isTerminal, REDRAW_MS, reporterFor, type OutputFlags } from './reporter.js';
import { formatBytes, printError, printLine, secrets, showStatus } from './terminal.js';

const STATUSES: Array<BuiltClip['status']> = ['made', 'same', 'kept', 'stale', 'failed'];
const LONGEST_REASON = 100;

/** Tells the user how a build is going, by clips: with a bar on a terminal, and with plain lines elsewhere. */
export function buildReporter(flags: OutputFlags, signal: AbortSignal): BuildListeners {
  const { onLog, onWaiting, redact } = reporterFor(flags, signal);
  /** The share of its frames that each clip at work has done. */
  const working = new Map<string, number>();
  const problems = new Set<string>();
  let count = { clips: 0, total: 0 };
  let shownAt = performance.now();
  const show = (): void => {
    shownAt = performance.now();
    const text = [
      `${count.clips}/${count.total} clips`,
      ...[...working].map(([name, share]) => `${name} ${Math.floor(share * 100)}%`),
    ].join(', ');
    const done = [...working.values()].reduce((sum, share) => sum + share, count.clips);
    if (isTerminal) showStatus(`${barOf(Math.min(1, done / count.total))} ${text}`);
    else printLine(text);
  };
  return {
    ...{ signal, onLog, onWaiting, redact },
    onVariable: (each) => secrets.add(each),
    onStart: (total) => void (count = { clips: 0, total }),
    onFrames(name, { frames, total }) {
      working.set(name, Math.min(1, frames / total));
      if (!flags.quiet && performance.now() - shownAt >= (isTerminal ? REDRAW_MS.terminal : REDRAW_MS.log))
        show();
    },
    onWarning: (name, { code, message }) =>
      printLine(`warning: ${name}: ${message.replaceAll('\n', ' ')} [${code}]`),
    onClipEnd({ name, status, reason = '', outputs }, now) {
      count = now;
      working.delete(name);
      for (const text of [name, ...outputs.map(({ path }) => path)]) secrets.keep(text);
      // The variants of a scene share its mistakes.
      if (status === 'failed' && !problems.has(reason)) printError(`${name}: ${reason}`);
      if (status === 'failed') problems.add(reason);
      if (flags.quiet) return;
      if (isTerminal) show();
      else if (status === 'made' || status === 'same')
        printLine(`${count.clips}/${count.total} clips: recorded ${name}`);
    },
  };
}

/** A row for each clip. With `--quiet`, only for what is stale. */
export function printBuild({ clips, embeds }: BuildResult, { quiet }: OutputFlags): void {
  showStatus('');
  const staleEmbeds = embeds.filter(({ status }) => status === 'stale');
  const rows = [
    ...clips.map((clip) => [clip.status, clip.name, filesOf(clip), noteOf(clip)]),
    ...staleEmbeds.map(({ path }) => ['stale', path, '', 'it is not as a build would write it']),
  ].filter(([status]) => !quiet || status === 'stale');
  const widths = [0, 1, 2].map((column) => Math.max(...rows.map((row) => row[column]!.length)));
  for (const row of rows)
    printLine(
      row
        .flatMap((cell, column) => (widths[column] === 0 ? [] : cell.padEnd(widths[column] ?? 0)))
        .join('  ')
        .trimEnd(),
    );
  if (quiet) return;
  const counts = STATUSES.flatMap((status) => {
    const { length } = clips.filter((clip) => clip.status === status);
    return length > 0 ? `${length} ${status}` : [];
  });
  const written = embeds.filter(({ status }) => status === 'made');
  const others = written.length > 0 ? ` Wrote ${written.length} embeds, such as ${written[0]!.path}.` : '';
  const advice = rows.some(([status]) => status === 'stale')
    ? ' Run "pagereel build", and commit what it writes.'
    : '';
  printLine(
    `${clips.length} ${clips.length === 1 ? 'clip' : 'clips'}: ${counts.join(', ')}.${others}${advice}`,
  );
}

function filesOf({ outputs: [first, ...more] }: BuiltClip): string {
  return first
    ? `${first.path} (${formatBytes(first.bytes)})${more.length > 0 ? ` +${more.length}` : ''}`
    : '';
}

function noteOf({ status, reason = '', warningDetails }: BuiltClip): string {
  const [line = ''] = reason.split('\n');
  // A failure has been printed whole, and cutting it could leave a part of a secret that is no longer recognised.
  const why =
    status === 'failed' ? secrets.hide(line).replace(new RegExp(`(?<=^.{${LONGEST_REASON}}).+`), '…') : line;
  const codes = [...new Set(warningDetails.map(({ code }) => code))];
  return [why, codes.length > 0 ? `[${codes.join(', ')}]` : ''].filter(Boolean).join(' ');
}
