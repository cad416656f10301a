import { isUtf8 } from 'node:buffer';
import { endpointAt, isMocked, type HarEntry, type HarSource } from '../../proxy/index.js';
import { escapedPattern } from '../hiding.js';
import type { Journey } from '../journey.js';

/** Gives the scene what the test's routes answered or aborted, in a HAR file that needs no trace beside it. */
export async function carryMocks(journey: Journey, source: HarSource): Promise<void> {
  const { entries } = source.log;
  const addressOf = ({ request }: HarEntry): string => request.url.replace(/[?#].*/s, '');
  const answered = new Set(entries.filter((entry) => !entry._wasAborted).map(addressOf));
  const blocked = new Set(entries.map(addressOf).filter((address) => !answered.has(address)));
  if (blocked.size > 0) journey.head.block = [...blocked].map((address) => address.replace(/[*{}]/g, '\\$&'));

  const others = entries.filter((entry) => !blocked.has(addressOf(entry)));
  const endpointOf = ({ request }: HarEntry): string => endpointAt(request.method, new URL(request.url));
  const mocked = new Set(others.filter(isMocked).map(endpointOf));
  const kept: HarEntry[] = [];
  // A route may pass some requests on, so those to the same endpoint are listed too, without their answers.
  for (const entry of others.filter((each) => mocked.has(endpointOf(each))))
    kept.push(await standingAlone(entry, source, journey));
  if (kept.length === 0) return;
  const log = { version: '1.2', creator: { name: 'Playwright' }, entries: kept };
  journey.files.set('harMocks', {
    suffix: 'mocks.har',
    content: `${JSON.stringify({ log }, undefined, 2)}\n`,
  });
}

/** With its bodies inside it, and without the visitor's headers or a request body that holds a password. */
async function standingAlone(entry: HarEntry, source: HarSource, { secrets }: Journey): Promise<HarEntry> {
  const { startedDateTime, request, response, _wasFulfilled, _wasAborted, _resourceType } = entry;
  const { method, url, postData } = request;
  const sent = (await source.attachment(postData))?.toString() ?? postData?.text;
  const isSecret = [...secrets.keys()].some((secret) => new RegExp(escapedPattern(secret)).test(sent ?? ''));
  const { status, statusText, headers, content: { size, mimeType, text, encoding } = {} } = response;
  const bytes = _wasFulfilled ? await source.attachment(response.content) : undefined;
  const body =
    bytes &&
    (isUtf8(bytes) ? { text: bytes.toString() } : { text: bytes.toString('base64'), encoding: 'base64' });
  return {
    startedDateTime,
    _wasFulfilled,
    _wasAborted,
    _resourceType,
    request: {
      method,
      url,
      // -1 says that the body is not known, and so fits any.
      bodySize: sent && !isSecret ? Buffer.byteLength(sent) : -1,
      postData: postData && { mimeType: postData.mimeType, text: isSecret ? '' : sent },
    },
    response: _wasFulfilled
      ? { status, statusText, headers, content: { size, mimeType, ...(body ?? { text, encoding }) } }
      : { status },
  };
}
