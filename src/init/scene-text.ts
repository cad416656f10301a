import { Document, isCollection, visit } from 'yaml';
import type { Entry } from './step-list.js';

const STARTER_STEPS = `  - caption: A first recording
  - wait: 2s
  # A target is visible text or a CSS selector. Take out a "#" to use a step.
  # - click: Sign in
  # - type: { into: Search, text: hello }
  # - press: Enter
  # - scroll: bottom`;

/** The text of a scene file: the keys in `head`, then the steps. Without `entries`, it gets example steps. */
export function sceneText(
  head: Record<string, unknown>,
  entries: Entry[] | undefined,
  comments: string[],
  lastWait = 1,
): string {
  const steps = entries
    ? [...linesOf(entries), `- wait: ${lastWait}s`].map((line) => `  ${line}`).join('\n')
    : STARTER_STEPS;
  const keys = Object.entries(head).filter(([, value]) => value !== undefined);
  return [
    ...comments.map((line) => `# ${line}`),
    ...keys.map(([key, value]) => lineOf(key, value)),
    'steps:',
    steps,
    '',
  ].join('\n');
}

export function linesOf(entries: Entry[]): string[] {
  return entries.flatMap((entry) => [
    ...(entry.wait ? [`- wait: ${entry.wait}s`] : []),
    'remark' in entry ? `# ${entry.remark}` : `- ${lineOf(entry.name, entry.argument)}`,
  ]);
}

function lineOf(key: string, value: unknown): string {
  const document = new Document({ [key]: value });
  const node = document.get(key, true);
  if (isCollection(node)) node.flow = true;
  visit(document, {
    Scalar(_key, scalar) {
      if (typeof scalar.value === 'string' && /[\p{Cc}\p{Zl}\p{Zp}]|\$\{/u.test(scalar.value))
        scalar.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true, singleQuote: null }).trimEnd();
}
