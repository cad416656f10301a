import type { Caller, Progress } from '../play/caller.js';
import type { RecordResult } from '../record/recording.js';
import { isStill } from '../record/stills.js';
import {
  formatBytes,
  printError,
  printJson,
  printLine,
  secrets,
  showStatus,
  withoutSecrets,
} from './terminal.js';

export const EXIT_DIFFERENT = 3;
const BAR_CELLS = 24;
export const REDRAW_MS = { terminal: 100, log: 5000 };
export const isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';

export interface OutputFlags {
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

/** Tells the user how a run is going: with a bar on a terminal, and with plain lines elsewhere. */
export function reporterFor({ quiet, verbose }: OutputFlags, signal: AbortSignal): Caller {
  const began = performance.now();
  return {
    signal,
    redact: withoutSecrets,
    asWritten: (text) => secrets.asWritten(text),
    onProgress: quiet ? undefined : progressPrinter(),
    onTiming: quiet ? undefined : timingPrinter(),
    onWaiting: quiet ? undefined : waitPrinter(),
    // Even --quiet shows warnings: each says that the video may be wrong.
    onWarning: ({ code, message }) => printLine(`warning: ${message.replaceAll('\n', ' ')} [${code}]`),
    onLog: verbose
      ? (message) => printLine(`[${((performance.now() - began) / 1000).toFixed(2)}] ${message}`)
      : undefined,
  };
}

export function printResult(result: RecordResult, { json, quiet }: OutputFlags): void {
  showStatus('');
  const { frames, duration, browser, verification } = result;
  for (const { path, bytes, width = result.width, height = result.height } of quiet ? [] : result.outputs) {
    secrets.keep(path);
    const facts = `: ${frames} frames, ${Number(duration.toFixed(3))} s, ${width}x${height}, ${browser}`;
    const hasFrames = !isStill(path) && !/\.(har|json|vtt|srt)$/i.test(path);
    printLine(`Wrote ${path} (${formatBytes(bytes)})${hasFrames ? facts : ''}`);
  }
  if (verification?.passed && !quiet)
    printLine('Verified: a second run at another pace gave the same frames.');
  if (verification?.problem) {
    printError(verification.problem);
    process.exitCode = EXIT_DIFFERENT;
  }
  if (json) printJson(result);
}

/** Workers and later passes wait for the same things, which are said once. */
function waitPrinter(): (message: string | undefined) => void {
  const said = new Set<string>();
  return (message) => {
    if (message === undefined || said.has(message)) return;
    said.add(message);
    printLine(message);
  };
}

function timingPrinter(): (seconds: number) => void {
  let printedAt = -Infinity;
  return (seconds) => {
    if (performance.now() - printedAt < (isTerminal ? REDRAW_MS.terminal : REDRAW_MS.log)) return;
    printedAt = performance.now();
    (isTerminal ? showStatus : printLine)(
      `timing the page's server in real time, at ${seconds.toFixed(1)} s`,
    );
  };
}

function progressPrinter(): (progress: Progress) => void {
  let began = 0;
  let printedAt = -Infinity;
  return ({ frames, total, isVerifying, isEstimate }) => {
    const now = performance.now();
    if (frames === 1) began = now;
    if ((frames < total || isEstimate) && now - printedAt < (isTerminal ? REDRAW_MS.terminal : REDRAW_MS.log))
      return;
    printedAt = now;
    const rate = ((frames - 1) * 1000) / (now - began);
    const isPastEstimate = isEstimate && frames >= total;
    const left =
      frames < total ? `, ${formatSeconds((total - frames) / rate)} left` : isEstimate ? '' : ', finishing';
    const count = isPastEstimate ? `${frames}` : `${frames}/${total}`;
    const text = `${isVerifying ? 'verifying ' : ''}frame ${count}${rate > 0 ? `, ${rate.toFixed(1)} fps${left}` : ''}`;
    if (isTerminal) showStatus(`${barOf(frames / total)} ${text}`);
    else printLine(text);
  };
}

export function barOf(share: number): string {
  const filled = Math.round(BAR_CELLS * share);
  return `${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)}`;
}

function formatSeconds(seconds: number): string {
  const whole = Math.ceil(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}
