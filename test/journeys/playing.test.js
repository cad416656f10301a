import assert from 'node:assert/strict';
import { join } from 'node:path';
import { loadJourney } from '../../dist/journeys/request.js';
import { open, recordShared } from '../support/api.js';
import { inBrowsers } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { call, entry, expect, traceFile } from './traces.js';

const FIELDS = `<title>Order</title><input id="name" value="Old"><select id="plan"><option>Free<option value="pro">Pro</select>
  <label>Due <input id="due" type="date"></label><input id="size" type="range">`;

inBrowsers("a trace plays to its end, with its routes' answers", async (t, browser) => {
  const page = `${FIELDS}<button onclick="send()">Send</button><script>
    const send = async () => {
      const user = await (await fetch('/user')).text();
      await fetch('/sent?' + [user, ...[...document.querySelectorAll('input, select')].map(({ value }) => value)]);
      setTimeout(() => (location.hash = 'sent'), 900);
    };</script>`;
  const { origin, requests } = await serve(t, { '/': page, '/sent': '' });
  const calls = [
    call('fill', { selector: '#name', value: 'Ann' }, { step: 'Order' }),
    call('selectOption', { selector: '#plan', options: [{ valueOrLabel: 'pro' }] }),
    call('fill', { selector: 'internal:label="Due"i', value: '2026-03-04' }),
    call('click', { selector: 'internal:role=button[name="Send"i]' }),
    expect('to.have.url', undefined, { expectedText: [{ regexSource: '#sent$' }] }),
  ];
  const entries = [entry(`${origin}/user`, 'mocked', { _wasFulfilled: true })];
  const path = await traceFile(t, calls, { url: origin, entries });
  const output = join(folderWith(t), 'a.mp4');
  const { warnings } = await recordShared(await loadJourney(path, { browser, fps: 2, output }, {}));
  assert.deepEqual(warnings, []);
  assert.deepEqual(
    requests.map(({ url }) => url).filter((url) => /user|sent/.test(url)),
    ['/sent?mocked,Ann,pro,2026-03-04,50'],
  );
});

inBrowsers('fill and expectPage check their effect', async (t, browser) => {
  const { origin: input } = await serve(t, {
    '/': `${FIELDS}<script>changes = []; onchange = ({ target }) => changes.push(target.value)</script>`,
  });
  const page = await open({ input, browser, fps: 1, size: '500x100', output: join(folderWith(t), 'a.mp4') });
  await page.fill({ into: '#plan', text: 'Pro' });
  await page.fill({ into: '#size', text: 7 });
  assert.deepEqual(await page.evaluate(() => window.changes), ['pro', '7']);
  await assert.rejects(
    page.fill({ into: 'Due', text: 'tomorrow' }),
    /fill "Due" failed.*no value of this date field/,
  );
  await page.expectPage({ url: '/', title: { pattern: '^ord', flags: 'i' } });
  await assert.rejects(page.expectPage({ title: 'Paid' }), /title is "Order"/);
  await page.finish();
});
