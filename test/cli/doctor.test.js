import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { runDoctor } from '../../dist/cli/doctor/index.js';
import { setUp } from '../../dist/cli/doctor/set-up.js';
import { emptyMachine, needsShell } from '../driver/programs-machine.js';

/** What each stand-in package puts on PATH, and what that program then prints. */
const CONTENTS = {
  chromium: ['chromium', 'Chromium 150.0.1.2'],
  'chromium-driver': ['chromedriver', 'ChromeDriver 150.0.1.2'],
  'chromium-headless-shell': ['chromium-headless-shell', 'Chromium 150.0.1.2'],
  'firefox-esr': ['firefox-esr', 'Mozilla Firefox 140.2.0esr'],
  ffmpeg: ['ffmpeg', 'ffmpeg version 7.1'],
  fontconfig: ['fc-list', 'Liberation Sans, DejaVu Sans, Noto Color Emoji'],
};

function standInHost(t, { has = [], manager = 'apt-get', lacks = 'nothing', ...overrides } = {}) {
  const { machine, at, script, program, write } = emptyMachine(t);
  for (const [name, [command, says]] of Object.entries(CONTENTS)) {
    program(has.includes(name) ? `bin/${command}` : `archive/${name}/${command}`, says);
  }
  const unpack = `for name; do [ -d "${at('archive')}/$name" ] && /bin/cp "${at('archive')}/$name"/* "${at('bin')}"; done`;
  script(`bin/${manager}`, `echo "${manager} $*" >> "${at('log')}"; ${unpack}; exit 0`);
  script('bin/sudo', `echo "sudo $1" >> "${at('log')}"; exec /usr/bin/env "$@"`);
  script('bin/apt-cache', `for name; do [ $name = ${lacks} ] || printf '%s:\\n  Installed: (none)\\n  Candidate: 1\\n' $name; done`);
  let said = '';
  const findFfmpeg = async () => {
    if (!existsSync(at('bin/ffmpeg'))) throw new Error('ffmpeg was not found');
    return { path: at('bin/ffmpeg'), version: '7.1' };
  };
  const host = { ...machine, isRoot: true, findFfmpeg, say: (line) => (said += `${line}\n`), ...overrides };
  const ran = () => (existsSync(at('log')) ? readFileSync(at('log'), 'utf8') : '');
  return { host, ran, said: () => said, write, at };
}

describe('set-up', needsShell, () => {
  test('installs one browser to start, the other to test, and then nothing', async (t) => {
    const { host, ran, said } = standInHost(t);
    assert.equal(await setUp('one', host), true);
    assert.match(said(), /To install with apt: chromium chromium-driver chromium-headless-shell ffmpeg fontconfig fonts-/);
    assert.match(ran(), /^apt-get .*update\napt-get .*install -y .*ffmpeg/);
    assert.doesNotMatch(ran(), /firefox/);
    assert.equal(await setUp('both', host), true);
    assert.match(ran(), /recommends firefox-esr\n$/);
    const before = said();
    assert.equal(await setUp('both', host), true);
    assert.equal(said(), before);
  });

  test('is content with Firefox alone to start', async (t) => {
    const { host, ran } = standInHost(t, { has: ['firefox-esr', 'ffmpeg', 'fontconfig'] });
    assert.deepEqual([await setUp('one', host), ran()], [true, '']);
  });

  test('asks a user first, and installs nothing without a yes', async (t) => {
    for (const confirm of [undefined, async () => false]) {
      const { host, ran, said } = standInHost(t, { isRoot: false, confirm });
      assert.deepEqual([await setUp('one', host), ran()], [false, '']);
      assert.match(said(), /To do it yourself: .*sudo apt-get install chromium/);
    }
    const { host, ran } = standInHost(t, { isRoot: false, confirm: async () => true });
    assert.equal(await setUp('one', host), true);
    assert.match(ran(), /^sudo /);
  });

  test('in CI, neither it nor sudo asks', async (t) => {
    const { host, ran } = standInHost(t, { isRoot: false });
    host.env.CI = 'true';
    await setUp('one', host);
    assert.match(ran(), /^sudo -n/);
  });

  test('does without a package that apt does not offer', async (t) => {
    const { host, ran } = standInHost(t, { lacks: 'chromium-headless-shell' });
    assert.equal(await setUp('one', host), true);
    assert.doesNotMatch(ran(), /headless-shell/);
  });

  test("uses Ubuntu's and Homebrew's names", async (t) => {
    const ubuntu = standInHost(t);
    ubuntu.write('etc/os-release', 'ID=ubuntu\n');
    await setUp('both', ubuntu.host);
    assert.match(ubuntu.ran(), /chromium-browser chromium-chromedriver firefox ffmpeg/);
    const mac = standInHost(t, { platform: 'darwin', manager: 'brew' });
    await setUp('both', mac.host);
    assert.equal(mac.ran(), 'brew install google-chrome firefox ffmpeg\n');
  });

  test('elsewhere, lists what to install', async (t) => {
    const { host, ran, said } = standInHost(t, { manager: 'dnf' });
    assert.deepEqual([await setUp('one', host), ran()], [false, '']);
    assert.match(said(), /- Google Chrome or Chromium.*\n {2}- ffmpeg.*\n {2}- fontconfig/);
  });
});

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

  test('installs nothing in place of a path that was given', async (t) => {
    const { host, ran, said } = standInHost(t, { has: ['fontconfig'] });
    const options = { install: true, browserPath: './no-browser', ffmpegPath: './no-ffmpeg' };
    assert.deepEqual([await runDoctor(options, host), ran()], [2, '']);
    assert.match(said(), /no-browser does not exist/);
  });
});
