// Writes traces of the shapes that Playwright 1.46 (version 7) and 1.66 (version 10) give.
import { join } from 'node:path';
import { folderWith } from '../support/site.js';
import { jsonLines, zipOf } from '../support/zip.js';

export const SITE = 'http://site.test';
/** Among an element's attributes, marks it as the one that its call found. */
export const FOUND = { __playwright_target__: '' };

/** `html` is the body's children in the call's snapshots, and `step` the title of a `test.step` around it. */
export const call = (method, params = {}, more = {}) => ({ method, params, ...more });
export const event = (method, params) => ({ type: 'event', method, params });
export const expect = (expression, selector, more, facts) =>
  call('expect', { expression, selector, isNot: false, ...more }, facts);

export async function traceFile(t, calls, { version = 10, options, entries = [], url = '/' } = {}) {
  const head = (origin, given) => ({ type: 'context-options', version, origin, options: given });
  const lines = [head('library', { baseURL: SITE, viewport: { width: 400, height: 300 }, ...options })];
  const runner = [head('testRunner', {})];
  for (const [index, each] of [...(url ? [call('goto', { url })] : []), ...calls].entries()) {
    const { type, method, params, html, after = html, step, log = [], page = 'main', error, point } = each;
    const [callId, time] = [`call@${index}`, index];
    if (type) {
      lines.push({ type, class: 'BrowserContext', method, params, time });
      continue;
    }
    const stepId = version < 10 ? `pw:api@${index}` : undefined;
    const parentId = step && `test.step@${step}`;
    if (step)
      runner.push({
        type: 'before',
        callId: parentId,
        ...(stepId ? { method: 'step', apiName: step } : { method: 'test.step', title: step }),
      });
    runner.push({
      type: 'before',
      callId: stepId ?? callId,
      parentId,
      stack: [{ file: '/a/shop.spec.ts', line: index + 1 }],
    });
    const owner =
      each.class ?? (/^(keyboard|mouse|set[VE]|addInit|close|reload)/.test(method) ? 'Page' : 'Frame');
    lines.push({ type: 'before', callId, stepId, startTime: time, class: owner, method, params });
    const snapshot = (phase, body = []) => {
      const whole = JSON.stringify(['HTML', {}, ['BODY', {}, ...body]]);
      const marked = stepId ? whole.replace('_target__":""', `_target__":"${callId}"`) : whole;
      const named = stepId ? { snapshotName: `${phase.replace('action', 'input')}@${callId}` } : { phase };
      const facts = { callId, pageId: page, frameId: page, isMainFrame: true, html: JSON.parse(marked) };
      return { type: 'frame-snapshot', snapshot: { ...facts, ...named } };
    };
    lines.push(...log.map((message) => ({ type: 'log', callId, message })), { type: 'input', callId, point });
    if (method !== 'close') lines.push(snapshot('action', html), snapshot('after', after));
    lines.push({ type: 'after', callId, error });
  }
  const bytes = await zipOf({
    'test.trace': jsonLines(runner),
    '0-trace.trace': jsonLines(lines),
    '0-trace.network': jsonLines(entries.map((snapshot) => ({ type: 'resource-snapshot', snapshot }))),
  });
  return join(folderWith(t, { 'pays/trace.zip': bytes }), 'pays/trace.zip');
}

export const entry = (url, text, { method = 'GET', sent, headers = {}, ...marks } = {}) => ({
  request: {
    method,
    url,
    postData: sent && { text: sent },
    headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
  },
  response: { status: marks._wasAborted ? -1 : 200, content: { text, mimeType: 'text/plain' } },
  ...marks,
});

export const flowFile = (t, steps, url = SITE) =>
  join(
    folderWith(t, {
      'flow.json': JSON.stringify({ title: 'A', steps: [{ type: 'navigate', url }, ...steps] }),
    }),
    'flow.json',
  );
