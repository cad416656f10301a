import assert from 'node:assert/strict';
import { readdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { SaxesParser } from 'saxes';
import { namesOf } from '../../dist/compare/many/names.js';
import { junitXml } from '../../dist/compare/many/summaries.js';
import { BROWSERS, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

test('names hold no login, query or token, tell inputs apart, and are otherwise as they were', () => {
  const secret = [
    'http://me:s3cr3t@a.test/?x=s3cr3t@1',
    'http://a.test/?x=s3cr3t2',
    'http://a.test/#token=s3cr3t',
    'http://me:s3#cr3t@b.test/',
    'a.test/#/in?s3cr3t',
    'page.html?s3cr3t',
  ];
  for (const { label, folder } of namesOf(secret).values()) assert.doesNotMatch(label + folder, /s3|cr3t/);
  assert.deepEqual(
    [...namesOf(['scenes/login.yaml', 'https://a.test/@me/#/inbox']).values()].map(({ folder }) => folder),
    ['scenes-login', 'a-test-me-inbox'],
  );
  assert.throws(
    () => namesOf(['http://a:one@a.test/', 'http://b:two@a.test/']),
    /"http:\/\/a.test\/" and "http:\/\/a.test\/" would share/,
  );
});

test("--each writes no URL's password or query, and finds a baseline under its former name", async (t) => {
  const { origin, server } = await serve(t, { '/': '<p>Page' });
  const url = `${origin.replace('//', '//me:s3cr3t@')}/?token=s3cr3t`;
  const cwd = folderWith(t);
  const flags = [
    '--baseline',
    'kept',
    '--size',
    '80x40',
    '--duration',
    0.1,
    '-b',
    BROWSERS[0],
    '--json',
    '--verbose',
  ];
  const run = async (exitCode, ...more) => {
    const { code, stdout, stderr } = await pagereel(['compare', '--each', url, ...flags, ...more], { cwd });
    assert.equal(code, exitCode, stderr);
    assert.doesNotMatch(stdout + stderr, /s3cr3t/);
  };
  const assertClean = (folder) => {
    for (const name of readdirSync(join(cwd, folder), { recursive: true })) {
      const path = join(cwd, folder, name);
      assert.doesNotMatch(name + (statSync(path).isFile() ? readFileSync(path, 'latin1') : ''), /s3cr3t/);
    }
  };
  await run(0, '--update-baseline');
  assertClean('kept');
  const [name] = readdirSync(join(cwd, 'kept'));
  renameSync(join(cwd, 'kept', name), join(cwd, 'kept', `127-0-0-1-${server.address().port}-token-s3cr3t`));
  await run(0, '--out', 'same');
  assertClean('same');
  await run(2, '--out', 'refused', '--seed', 7);
  assertClean('refused');
  await run(0, '--update-baseline');
  assert.deepEqual(readdirSync(join(cwd, 'kept')), [name]);
});

test('JUnit has the text of an error in its element, and a time for the suites', () => {
  const failed = (seconds) => ({
    input: 'a',
    name: 'a',
    state: 'failed',
    seconds,
    problem: 'It <broke>.\nBadly.',
  });
  const [parser, times, texts] = [new SaxesParser(), [], []];
  parser.on('opentag', ({ name, attributes }) => name.startsWith('testsuite') && times.push(attributes.time));
  parser.on('text', (text) => text.trim() && texts.push(text));
  parser.write(junitXml({ outcomes: [failed(1.25), failed(2)] })).close();
  assert.deepEqual(times, ['3.250', '3.250']);
  assert.deepEqual(texts, Array(2).fill('It <broke>.\nBadly.'));
});
