import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { record } from '../support/api.js';
import { BROWSERS } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

const SMALL = { browser: BROWSERS[0], size: '32x32', duration: 0.1 };

test('if one file cannot take its name, no other replaces an old one', async (t) => {
  const { origin: input } = await serve(t, { '/': '<p>' });
  const names = ['a.mp4', 'poster.png', 'site.har', 'step.png'];
  for (const blocked of ['a.mp4', 'site.har']) {
    const others = names.filter((name) => name !== blocked);
    const folder = folderWith(t, Object.fromEntries(others.map((name) => [name, 'yesterday'])));
    const [video, poster, saveHar, screenshot] = names.map((name) => join(folder, name));
    const onProgress = () => mkdirSync(join(folder, blocked), { recursive: true });
    const options = {
      ...SMALL,
      input,
      output: [video, poster],
      saveHar,
      steps: [{ screenshot }],
      onProgress,
    };
    await assert.rejects(record(options), /is a folder/);
    assert.deepEqual(readdirSync(folder).sort(), names);
    for (const name of others) assert.equal(readFileSync(join(folder, name), 'utf8'), 'yesterday', name);
  }
});

test('strict lets pass the codes that are allowed, and no other', async (t) => {
  const { origin: input } = await serve(t, { '/': '<img src="/analytics">' });
  const options = {
    ...SMALL,
    input,
    output: join(folderWith(t), 'a.png'),
    duration: undefined,
    strict: true,
  };
  await assert.rejects(record(options), /--strict.*analytics.*--allow request-failed/);
  await assert.rejects(record({ ...options, allow: 'request-failed', hide: '#absent' }), /--allow no-match/);
  await assert.rejects(record({ ...options, allow: 'request-faild' }), /Did you mean "request-failed"/);
  const { warnings, warningDetails } = await record({
    ...options,
    allow: 'request-failed, no-match',
    hide: '#absent',
  });
  assert.deepEqual(warningDetails, [
    { code: 'request-failed', message: warnings[0] },
    { code: 'no-match', message: warnings[1] },
  ]);
});
