import assert from 'node:assert/strict';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, test } from 'node:test';
import { findBrowser } from '../../dist/driver/programs/index.js';
import { Job } from '../../dist/system/job.js';
import { emptyMachine, needsShell } from './programs-machine.js';

const find = ({ machine }, request = {}, job = new Job()) =>
  findBrowser({ headed: false, ...request }, job, machine);
const refuses = (finding, message) => assert.rejects(finding, { name: 'UsageError', message });

function withChrome(t, overrides) {
  const host = emptyMachine(t, overrides);
  host.program('bin/chromium', 'Chromium 150.0.1.2 built on Debian GNU/Linux 12');
  return host;
}

describe('finding Chrome', needsShell, () => {
  test('prefers the headless shell, unless headed', async (t) => {
    const host = withChrome(t);
    const shell = host.program('usr/bin/chromium-headless-shell', 'Chromium 150.0.1.2');
    const driverPath = host.program('bin/chromedriver', 'ChromeDriver 150.0.9.9 (abc)');
    const expected = { browser: 'chrome', browserPath: shell, version: '150.0.1.2', driverPath };
    assert.deepEqual(await find(host), { ...expected, isHeadlessShell: true });
    assert.equal((await find(host, { headed: true })).browserPath, host.at('bin/chromium'));
    await refuses(find(host, { headed: true, browserPath: shell }), /no window/);
    const launcher = host.script('launch', `exec ${shell} "$@"`);
    assert.equal((await find(host, { browserPath: launcher })).isHeadlessShell, true);
  });

  test('passes over broken browsers, and drivers of other major versions', async (t) => {
    const host = withChrome(t);
    host.script('bin/google-chrome', 'exit 1');
    host.program('bin/chromedriver', 'ChromeDriver 149.0.1.2');
    const npm = host.program(
      'package/node_modules/chromedriver/lib/chromedriver/chromedriver',
      'ChromeDriver 150.0.1.2',
    );
    const { browserPath, driverPath } = await find(host);
    assert.deepEqual([browserPath, driverPath], [host.at('bin/chromium'), npm]);
  });

  test('does without a driver of another version, and names both versions if that one was given', async (t) => {
    const host = withChrome(t);
    const old = host.program('bin/chromedriver', 'ChromeDriver 149.0.1.2');
    const { browser, driverPath } = await find(host);
    assert.deepEqual([browser, driverPath], ['chrome', undefined]);
    host.program('usr/bin/chromedriver', 'ChromeDriver 150.0.1.2');
    await refuses(find(host, { driverPath: old }), /149\.0\.1\.2.*150\.0\.1\.2/);
  });

  test('looks in the places of macOS', async (t) => {
    const host = emptyMachine(t, { platform: 'darwin' });
    const chrome = host.program(
      'Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      'Google Chrome 150.0.1.2',
    );
    host.program('opt/homebrew/bin/chromedriver', 'ChromeDriver 150.0.1.2');
    assert.equal((await find(host)).browserPath, chrome);
    assert.equal(
      (await find(host, { browserPath: host.at('Applications/Google Chrome.app') })).browserPath,
      chrome,
    );
  });

  test('on Windows, reads the version without starting Chrome', async (t) => {
    const host = emptyMachine(t, { platform: 'win32' });
    host.machine.env.PROGRAMFILES = host.at('programs');
    host.script('programs/Google/Chrome/Application/chrome.exe', 'exit 1');
    for (const major of [99, 150])
      host.write(`programs/Google/Chrome/Application/${major}.0.1.2/chrome.dll`, '');
    host.program('bin/chromedriver.exe', 'ChromeDriver 150.0.1.2');
    assert.equal((await find(host)).version, '150.0.1.2');
  });
});

describe('finding Firefox', needsShell, () => {
  test('reads its version from application.ini', async (t) => {
    const host = emptyMachine(t);
    host.script('opt/firefox/firefox', 'exit 1');
    host.write('opt/firefox/application.ini', '[App]\nName=Firefox\nVersion=140.2.0\n');
    assert.equal((await find(host)).version, '140.2.0');
  });

  test('does without geckodriver, and runs nothing that would download one', async (t) => {
    const host = emptyMachine(t, { mayDownload: true });
    host.program('bin/firefox', 'Mozilla Firefox 140.2.0esr');
    const downloader = host.script(
      'package/node_modules/geckodriver/bin/geckodriver.js',
      `: > ${host.at('ran')}`,
    );
    symlinkSync(downloader, host.at('bin/geckodriver'));
    host.machine.env.SE_MANAGER_PATH = downloader;
    const { browser, driverPath } = await find(host);
    assert.deepEqual([browser, driverPath, existsSync(host.at('ran'))], ['firefox', undefined, false]);
  });

  for (const place of [
    'home/.cargo/bin/geckodriver',
    'package/.tools/bin/geckodriver',
    'tmp/geckodriver-0.36.0',
  ]) {
    test(`uses ${place}, unless told to use none`, async (t) => {
      const host = emptyMachine(t);
      host.program('bin/firefox-esr', 'Mozilla Firefox 140.2.0esr');
      host.program(place, 'geckodriver 0.36.0');
      assert.equal((await find(host)).driverPath, host.at(place));
      assert.equal((await find(host, { driverPath: 'none' })).driverPath, undefined);
    });
  }

  test('stands in, with a warning, for a Chrome that dies when asked for its version', async (t) => {
    const host = emptyMachine(t);
    host.script('bin/chromium', 'echo "libnss3.so: cannot open shared object file" >&2; exit 127');
    const cause = /bin\/chromium does not run: .*code 127: libnss3\.so.*Install it again/;
    await refuses(find(host), cause);
    host.script('bin/firefox', 'kill -SEGV $$');
    await refuses(find(host, { browser: 'firefox' }), /firefox does not run: .*killed by SIGSEGV/);
    host.program('bin/firefox', 'Mozilla Firefox 140.2.0');
    const job = new Job();
    assert.equal((await find(host, {}, job)).browser, 'firefox');
    assert.match(job.warnings[0].message, cause);
    await refuses(find(host, { browser: 'chrome' }), cause);
  });
});

describe('given paths', needsShell, () => {
  test('tell which browser is meant', async (t) => {
    const host = withChrome(t);
    host.program('bin/firefox', 'Mozilla Firefox 140.2.0');
    const browserPath = host.program('my browser', 'Mozilla Firefox 141.0');
    const driverPath = host.program('my driver', 'geckodriver 0.36.0');
    for (const request of [{ browserPath }, { driverPath }, { browserPath: 'firefox' }]) {
      assert.equal((await find(host, request)).browser, 'firefox');
    }
    await refuses(find(host, { browser: 'chrome', browserPath }), /means Chrome, but .* means Firefox/);
    await refuses(find(host, { browserPath: driverPath }), /use --driver-path/);
    await refuses(find(host, { driverPath: browserPath }), /use --browser-path/);
  });

  test('must be programs', async (t) => {
    const host = withChrome(t);
    await refuses(find(host, { browserPath: './nowhere' }), /--browser-path \.\/nowhere does not exist/);
    await refuses(find(host, { driverPath: host.at('bin') }), /--driver-path .* is not a program/);
  });
});

describe('Selenium Manager', needsShell, () => {
  function addManager(host, result) {
    const body = `echo "$@" >> ${host.at('asked')}; echo '${JSON.stringify({ result })}'`;
    host.script('package/node_modules/selenium-webdriver/bin/linux/selenium-manager', body);
  }

  test('fetches a browser when there is none, with statistics off', async (t) => {
    const host = emptyMachine(t, { mayDownload: true });
    addManager(host, { message: 'no network' });
    await refuses(find(host), /Found no Chrome or Firefox.*doctor --install/);
    const chrome = host.program('fetched/chrome', 'Google Chrome for Testing 150.0.1.2');
    addManager(host, {
      browser_path: chrome,
      driver_path: host.program('fetched/driver', 'ChromeDriver 150.0.1.2'),
    });
    assert.equal((await find(host)).browserPath, chrome);
    assert.match(readFileSync(host.at('asked'), 'utf8'), /--avoid-stats/);
  });
});
