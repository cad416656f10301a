import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { runDoctor } from '../../dist/cli/doctor/index.js';
import { needsShell } from '../driver/programs-machine.js';
import { serve } from '../support/site.js';
import { CONTENTS, standInHost } from './doctor-host.js';

describe('doctor', needsShell, () => {
  test('says what is missing, and changes nothing', async (t) => {
    const { host, ran, said } = standInHost(t);
    assert.deepEqual([await runDoctor({ install: false }, host), ran()], [2, '']);
    assert.match(said(), /ffmpeg was not found[^]*Found no Chrome[^]*Found no Firefox/);
  });

  test('does not count a browser that is installed but does not start', async (t) => {
    const { host, said } = standInHost(t);
    assert.equal(await runDoctor({ install: true, browsers: ['chrome'] }, host), 2);
    assert.match(said(), /Chrome +150\.0\.1\.2.*\n +chromedriver +150\.0\.1\.2.*\n +capture +does not work/);
  });

  test('fetches geckodriver with its npm package', async (t) => {
    const { host, said, write, at } = standInHost(t, { has: Object.keys(CONTENTS), mayDownload: true });
    host.env.GECKODRIVER_CACHE_DIR = at('tmp');
    write('tmp/download', '#!/bin/sh\necho geckodriver 0.36.0');
    const download = `process.chdir(process.env.GECKODRIVER_CACHE_DIR); require('fs').renameSync('download', 'geckodriver-0.36.0')`;
    write('package/node_modules/geckodriver/bin/geckodriver.js', download);
    await runDoctor({ install: true, browsers: ['firefox'] }, host);
    assert.match(said(), /geckodriver +0\.36\.0/);
  });

  test("has chromedriver's npm package fetch the driver of the installed Chrome", async (t) => {
    const real = fileURLToPath(new URL('../../node_modules/chromedriver', import.meta.url));
    if (!existsSync(real)) return t.skip('the optional chromedriver package is not installed');
    const has = Object.keys(CONTENTS).filter((name) => name !== 'chromium-driver');
    const { host, said, write, at } = standInHost(t, { has, mayDownload: true });
    cpSync(real, at('package/node_modules/chromedriver'), { recursive: true });
    write(
      'package/node_modules/chromedriver/lib/chromedriver/chromedriver',
      '#!/bin/sh\necho ChromeDriver 148.0.1.2',
    );
    const versions = JSON.stringify({ milestones: { 150: { version: '150.0.7.7' } } });
    const { origin, requests } = await serve(t, {
      '/chrome-for-testing/latest-versions-per-milestone.json': versions,
    });
    Object.assign(host.env, {
      NODE_PATH: dirname(real),
      CHROMEDRIVER_CDNURL: origin,
      CHROMEDRIVER_FILEPATH: write('tmp/download', '#!/bin/sh\necho ChromeDriver 150.0.7.7'),
    });
    await runDoctor({ install: true, browsers: ['chrome'] }, host);
    assert.match(requests[0].url, /per-milestone/);
    assert.match(said(), /chromedriver +150\.0\.7\.7/);
  });

  test('installs nothing in place of a path that was given', async (t) => {
    const { host, ran, said } = standInHost(t, { has: ['fontconfig'] });
    const options = { install: true, browserPath: './no-browser', ffmpegPath: './no-ffmpeg' };
    assert.deepEqual([await runDoctor(options, host), ran()], [2, '']);
    assert.match(said(), /no-browser does not exist/);
  });
});
