import { inspect } from 'node:util';

/** Pages choose much of what is printed, so nothing in it may steer the terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return character === '\t' ? ' ' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

let statusLine = '';

/** Shows a line that the next one replaces. Only for terminals. */
export function showStatus(line: string): void {
  if (line || statusLine)
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  statusLine = line;
}

export function printLine(text: string): void {
  const status = statusLine;
  showStatus('');
  process.stderr.write(`${plain(text)}\n`);
  showStatus(status);
}

export function printError(message: string, detail?: unknown): void {
  showStatus('');
  if (detail !== undefined) printLine(inspect(detail));
  printLine(`error: ${message}`);
}

export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
