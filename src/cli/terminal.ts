import { inspect } from 'node:util';
import { Secrets } from '../system/secrets.js';

/** Escapes control characters, because much of what is printed comes from pages and must not control the terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return character === '\t' ? ' ' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** Of all the scenes that this command has read. */
export const secrets = new Secrets();

export function withoutSecrets(text: string): string {
  return secrets.hide(text);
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
  process.stderr.write(`${plain(withoutSecrets(text))}\n`);
  showStatus(status);
}

export function printError(message: string, detail?: unknown): void {
  showStatus('');
  if (detail !== undefined) printLine(inspect(detail));
  printLine(`error: ${message}`);
}

/** Programs act on these, so they are given as they are. */
const EXACT_KEYS = ['path', 'name', 'code', 'browser', 'format', 'judging', 'kind', 'date'];

export function printJson(result: object): void {
  const json = JSON.stringify(result, (key, value: unknown) =>
    typeof value === 'string' && !EXACT_KEYS.includes(key) ? withoutSecrets(value) : value,
  );
  process.stdout.write(`${json}\n`);
}

export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
