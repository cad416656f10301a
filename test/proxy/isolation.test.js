import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { parseSettings } from '../../dist/options/schema.js';
import { LOCAL_ORIGIN, resolveInput, startProxy } from '../../dist/proxy/index.js';
import { authorizationFor } from '../../dist/proxy/urls.js';
import { Job } from '../../dist/system/job.js';
import { capture, inBrowsers } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

async function proxyFor(t, typed, options = {}) {
  const job = new Job();
  t.after(() => job.end());
  const { address } = await startProxy(await resolveInput(typed, options.root), parseSettings(options), job);
  const ask = (path, authorization = authorizationFor(address)) =>
    new Promise((resolve, reject) => {
      const headers = { 'proxy-authorization': authorization };
      get({ host: address.host, port: address.port, path, headers, agent: false }, async (reply) =>
        resolve(`${reply.statusCode} ${await text(reply)}`),
      ).on('error', reject);
    });
  return { address, ask };
}

test('local files are served only from the root, and hidden ones never', async (t) => {
  const files = {
    'site/index.html': '<p>',
    'site/a b.txt': 'open',
    'site/.env': 'secret',
    'site/.git/x': 'secret',
    'outside.txt': 'secret',
  };
  const folder = folderWith(t, files);
  symlinkSync(folder, join(folder, 'site/up'), 'junction');
  const { ask } = await proxyFor(t, join(folder, 'site'));
  assert.equal(await ask(`${LOCAL_ORIGIN}/a%20b.txt`), '200 open');
  for (const path of [
    '../outside.txt',
    '..%2foutside.txt',
    '%2e%2e/outside.txt',
    '..%5coutside.txt',
    'up/outside.txt',
    '.env',
    '%2eenv',
    '.git/x',
  ])
    assert.match(await ask(`${LOCAL_ORIGIN}/${path}`), /^40[34] (?!secret)/, path);
  const wider = await proxyFor(t, join(folder, 'site'), { root: folder });
  assert.equal(await wider.ask(`${LOCAL_ORIGIN}/outside.txt`), '200 secret');
});

test('the proxy is on loopback, and serves only its own run', async (t) => {
  const site = await serve(t, { '/': 'page' });
  const [one, other] = [await proxyFor(t, site.origin), await proxyFor(t, site.origin)];
  assert.equal(one.address.host, '127.0.0.1');
  assert.equal(await one.ask(`${site.origin}/`, authorizationFor(other.address)), '407 ');
  assert.equal(site.requests.length, 0);
  assert.equal(await one.ask(`${site.origin}/`), '200 page');
  assert.equal(site.requests[0].headers['proxy-authorization'], undefined);
  assert.match(await one.ask(`${LOCAL_ORIGIN}/package.json`), /^403/);
});

inBrowsers('a remote frame in a local page cannot read local files', async (t, browser) => {
  const reader = `<script src="${LOCAL_ORIGIN}/data.js"></script><script>fetch('/read?' + window.secret)</script>`;
  const remote = await serve(t, { '/': reader, '/read': '' });
  const own = `<script src="data.js"></script><script>fetch('${remote.origin}/read?own-' + secret, { mode: 'no-cors' })</script>`;
  const folder = folderWith(t, {
    'index.html': `<iframe src="${remote.origin}/"></iframe>${own}`,
    'data.js': 'var secret = "s"',
  });
  await capture({ input: folder, browser, size: '64x64', duration: 0.1 });
  const paths = remote.requests.map(({ url }) => url);
  assert.deepEqual(paths.toSorted(), ['/', '/read?own-s', '/read?undefined']);
});
