import { validateHeaderName, validateHeaderValue, type IncomingHttpHeaders } from 'node:http';
import type { Field } from './format.js';

/** Leaves out HTTP/2's pseudo-headers, and any header that Node would refuse to send. */
export function headersOf(fields: Field[] | undefined): IncomingHttpHeaders {
  const lists = new Map<string, string[]>();
  for (const { name, value } of fields ?? []) {
    // Firefox joins repeated headers with line breaks.
    for (const line of String(value ?? '').split('\n')) {
      try {
        validateHeaderName(name);
        validateHeaderValue(name, line);
        lists.set(name.toLowerCase(), [...(lists.get(name.toLowerCase()) ?? []), line]);
      } catch {
        continue;
      }
    }
  }
  const joined = (name: string, lines: string[]): string | string[] =>
    name === 'set-cookie' ? lines : /^(content-type|location)$/.test(name) ? lines.at(-1)! : lines.join(', ');
  return Object.fromEntries([...lists].map(([name, lines]) => [name, joined(name, lines)]));
}
