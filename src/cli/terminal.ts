import { inspect } from 'node:util';

/** Escapes control characters, because much of what is printed comes from pages and must not control the terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return character === '\t' ? ' ' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

const secrets = new Map<string, string>();

/** From now on, `value` is printed as `${name}`, also where a URL or JSON has escaped it. */
export function keepSecret(name: string, value: string): void {
  const inUrl = new URL(`http://a/${value.replace(/[?#]/g, encodeURIComponent)}`).pathname.slice(1);
  const withoutQuery = value.replace(/(?<=\/)([^/@]*@)|[?#].*/g, '').replace(/\/$/, '');
  const forms = [
    value,
    value.trim(),
    inUrl,
    encodeURIComponent(value),
    JSON.stringify(value).slice(1, -1),
    /^https?:/.test(value) ? withoutQuery : '',
  ];
  for (const form of forms) if (form.trim()) secrets.set(form, `\${${name}}`);
}

export function withoutSecrets(text: string): string {
  if (secrets.size === 0) return text;
  const longestFirst = [...secrets.keys()].sort((a, b) => b.length - a.length);
  // A short value, such as a port, is hidden only where it stands alone.
  const patterns = longestFirst
    .map((form) => form.replace(/[^\w]/g, '\\$&'))
    .map((form) => (form.length < 4 ? `(?<!\\w)${form}(?!\\w)` : form));
  return text.replace(new RegExp(patterns.join('|'), 'g'), (form) => secrets.get(form)!);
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

export function printJson(result: object): void {
  const json = JSON.stringify(result, (_key, value: unknown) =>
    typeof value === 'string' ? withoutSecrets(value) : value,
  );
  process.stdout.write(`${json}\n`);
}

export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
