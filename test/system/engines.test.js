import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import semver from 'semver';

const read = (name) => JSON.parse(readFileSync(new URL(`../../${name}`, import.meta.url), 'utf8'));

// @wdio/logger is pinned in package.json for this alone: geckodriver would bring one that needs Node 20.20.
test('every dependency that users must install accepts our oldest Node', () => {
  const oldest = semver.minVersion(read('package.json').engines.node);
  const refusing = Object.entries(read('package-lock.json').packages)
    .filter(
      ([, { dev, optional, engines }]) =>
        !dev && !optional && !semver.satisfies(oldest, engines?.node ?? '*'),
    )
    .map(([name, { engines }]) => `${name} needs ${engines.node}`);
  assert.deepEqual(refusing, []);
});
