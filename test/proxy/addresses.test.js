// The "public" site has an address reserved for documentation. Requests for it go only to a mock company proxy.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import {
  companyProxyFor,
  isLocalAddress,
  LocalNetworkError,
  Resolver,
} from '../../dist/proxy/network/addresses.js';
import { proxyFor, withEnv } from '../support/proxy.js';
import { answer, serve } from '../support/site.js';

const PUBLIC = 'http://203.0.113.5/';

async function companyProxy(t, routes) {
  const proxy = await serve(t, routes);
  withEnv(t, { http_proxy: proxy.origin, https_proxy: proxy.origin, no_proxy: '', NO_PROXY: '' });
  return proxy;
}

test('local and private addresses are told from public ones', () => {
  for (const address of [
    '127.9.9.9',
    '0.0.0.0',
    '10.1.2.3',
    '172.31.0.1',
    '192.168.0.1',
    '169.254.1.1',
    '::1',
    'fd00::1',
    '::ffff:7f00:1',
  ])
    assert.ok(isLocalAddress(address), address);
  for (const address of ['203.0.113.5', '172.32.0.1', '2001:db8::1', 'example.test'])
    assert.ok(!isLocalAddress(address), address);
});

test('a name is judged by its address', async (t) => {
  withEnv(t, { no_proxy: '*' });
  const named = new URL('http://app.localhost/');
  await assert.rejects(new Resolver(new URL(PUBLIC)).permitted(named), LocalNetworkError);
  assert.deepEqual(await new Resolver(new URL('http://192.168.0.1/')).permitted(named), ['127.0.0.1', '::1']);
});

test('a public page cannot read a local server, unless that is allowed', async (t) => {
  await companyProxy(t, {});
  const { origin, requests } = await serve(t, { '/': 'local' });
  const { ask, job } = await proxyFor(t, PUBLIC);
  for (const host of ['127.0.0.1', 'localhost', '0x7f.1', '[::ffff:127.0.0.1]']) {
    const { href } = new URL(origin.replace('127.0.0.1', host));
    assert.match((await ask(href, { headers: { referer: PUBLIC } })).failure, /--allow-local-network/);
  }
  assert.match(job.warnings[0].message, /--allow-local-network/);
  assert.equal(requests.length, 0);

  const allowed = await proxyFor(t, PUBLIC, { allowLocalNetwork: true });
  assert.equal((await allowed.ask(`${origin}/`)).text, 'local');
});

test('a company proxy gets nothing that is meant for this machine', async (t) => {
  const proxy = await companyProxy(t, {});
  const { origin, requests } = await serve(t, { '/': '' }, { host: 'localhost' });
  const { ask } = await proxyFor(t, origin, { header: 'X-Token: secret' });
  await ask(`${origin}/`);
  assert.deepEqual([proxy.requests.length, requests[0].headers['x-token']], [0, 'secret']);
});

test('a host in NO_PROXY is reached directly', async (t) => {
  await companyProxy(t, {});
  assert.ok(companyProxyFor(new URL(PUBLIC)));
  withEnv(t, { no_proxy: '203.0.113.5' });
  assert.equal(companyProxyFor(new URL(PUBLIC)), undefined);
});

test('a failure through a company proxy names it', async (t) => {
  const proxy = await companyProxy(t, { [PUBLIC]: answer('', {}, 407) });
  proxy.server.on('connect', (_request, socket) => socket.end('HTTP/1.1 403 Forbidden\r\n\r\n'));
  const { ask } = await proxyFor(t, PUBLIC);
  const named = new RegExp(`through the proxy ${new URL(proxy.origin).host}`);
  for (const [url, reason] of [
    [PUBLIC, /wants a login/],
    [PUBLIC.replace('http', 'https'), /proxy answered 403/],
  ]) {
    const { failure } = await ask(url);
    assert.match(failure, reason);
    assert.match(failure, named);
  }
});

test('localhost reaches a server on ::1', async (t) => {
  const server = createServer((_request, response) => response.end('six'));
  t.after(() => server.close().closeAllConnections());
  if (!(await once(server.listen(0, '::1'), 'listening').catch(() => false)))
    return t.skip('the machine has no IPv6');
  const url = `http://localhost:${server.address().port}/`;
  assert.equal((await (await proxyFor(t, url)).ask(url)).text, 'six');
});
