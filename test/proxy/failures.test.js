// Which failed requests are warned of, and under which code.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reportRequestProblem } from '../../dist/clocked-page/request-problems.js';
import { isThirdPartyCall } from '../../dist/proxy/third-party.js';
import { proxyFor } from '../support/proxy.js';
import { serve } from '../support/site.js';

const NETWORK_ERROR = { error: 'net::ERR_FAILED' };

test('a refused prefetch hides its own failure, and no later one', async (t) => {
  const { origin } = await serve(t, { '/reset': ({ socket }) => socket.destroy() });
  const { ask, job, proxy } = await proxyFor(t, origin);
  const report = (url, outcome) => reportRequestProblem({ url }, outcome, proxy, job);
  const failures = { '/gone': { status: 404 }, '/reset': NETWORK_ERROR, '/cors': NETWORK_ERROR };
  for (const [path, outcome] of Object.entries(failures)) {
    const [url, before] = [origin + path, job.warnings.length];
    assert.equal((await ask(url, { headers: { 'sec-purpose': 'prefetch' } })).status, undefined);
    // A browser reports some prefetches and not others.
    if (path === '/cors') report(url, NETWORK_ERROR);
    assert.equal(job.warnings.length, before);
    await ask(url);
    report(url, outcome);
    assert.equal(job.warnings[before]?.code, 'request-failed', path);
  }
});

test('only a call to another site that draws nothing is third-party', () => {
  const isThirdParty = (url, headers, input = 'https://www.shop.test/') =>
    isThirdPartyCall({ url: new URL(url), request: { method: 'GET', headers } }, new URL(input));
  const as = (destination) => ({ 'sec-fetch-dest': destination });
  assert.ok(isThirdParty('https://stats.test/tag.js', as('script')));
  assert.ok(isThirdParty('https://stats.test/collect', as('empty'), 'http://localhost:3000/'));
  assert.ok(isThirdParty('http://stats.test/collect', { accept: '*/*' }));
  for (const kind of ['style', 'font', 'image', 'iframe', 'video'])
    assert.ok(!isThirdParty('https://cdn.test/file', as(kind)), kind);
  assert.ok(!isThirdParty('http://cdn.test/a.woff2', { accept: '*/*' }));
  assert.ok(!isThirdParty('https://api.shop.test/cart', as('empty')));
  assert.ok(!isThirdParty('https://pay.test/api', { ...as('empty'), referer: 'https://pay.test/' }));
  assert.ok(!isThirdParty('http://127.0.0.1:8000/api', as('empty'), 'http://localhost:3000/'));
});
