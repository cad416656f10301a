import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { findBrowser } from '../../dist/driver/index.js';
import { Job } from '../../dist/system/job.js';
import { capture } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

const skip = process.platform === 'win32' && 'it needs a shell script';

/** Records with the real chromedriver, whose first starts are on a port that is taken. */
async function recordWithClashes(t, clashes) {
  const { origin, server } = await serve(t, { '/': '<body bgcolor=blue>' });
  const { driverPath } = await findBrowser({ browser: 'chrome' }, new Job());
  const folder = folderWith(t, {
    chromedriver: `#!/bin/sh
      [ "$1" = --version ] && exec '${driverPath}' "$@"
      printf x >> "$0.starts"
      [ $(wc -c < "$0.starts") -le ${clashes} ] && set -- --port=${server.address().port}
      exec '${driverPath}' "$@"`,
  });
  const wrapper = join(folder, 'chromedriver');
  chmodSync(wrapper, 0o755);
  const options = { input: origin, browser: 'chrome', width: 32, height: 32, duration: 0.1 };
  const result = await capture({ ...options, driverPath: wrapper });
  return { ...result, starts: readFileSync(`${wrapper}.starts`).length };
}

test('a driver that finds its port taken is started again', { skip }, async (t) => {
  const { pictures, warnings, starts } = await recordWithClashes(t, 3);
  assert.ok(starts >= 4, `${starts} starts`);
  assert.deepEqual(pictures[0].at(16, 16), [0, 0, 255, 255]);
  assert.deepEqual(warnings, []);
});

test('a driver that never gets a port ends the run with its reason', { skip }, (t) =>
  assert.rejects(recordWithClashes(t, 1000), /chromedriver exited.*port not available/),
);
