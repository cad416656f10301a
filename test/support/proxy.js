import { request } from 'node:http';
import { parseSettings } from '../../dist/options/schema.js';
import { resolveInput, startProxy } from '../../dist/proxy/index.js';
import { authorizationFor } from '../../dist/proxy/urls.js';
import { Job } from '../../dist/system/job.js';

/** Starts the proxy with no browser. `ask` sends it a request as a browser would; a failure comes as `{ failure }`. */
export async function proxyFor(t, input, options = {}, sharedFor = () => ({})) {
  const job = new Job();
  t.after(() => job.end());
  const settings = parseSettings(options);
  const shared = await sharedFor(settings, job);
  const proxy = await startProxy(await resolveInput(input), settings, job, shared);
  const { address, site } = proxy;
  const ask = (url, { method, body, headers } = {}) =>
    new Promise((resolve) => {
      const fail = () => resolve({ failure: site.failureOf(url) });
      const all = { host: new URL(url).host, 'proxy-authorization': authorizationFor(address), ...headers };
      request(
        { host: address.host, port: address.port, path: url, method, headers: all, agent: false },
        (answer) =>
          answer.toArray().then((chunks) => {
            const bytes = Buffer.concat(chunks);
            resolve({ status: answer.statusCode, headers: answer.headers, bytes, text: bytes.toString() });
          }, fail),
      )
        .on('error', fail)
        .end(body);
    });
  return { ask, job, proxy, ...shared };
}

/** Sets variables of the environment until the test ends. */
export function withEnv(t, variables) {
  const before = { ...process.env };
  Object.assign(process.env, variables);
  t.after(() => {
    for (const name of Object.keys(variables)) {
      if (name in before) process.env[name] = before[name];
      else delete process.env[name];
    }
  });
}
