import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setUp } from '../../dist/cli/doctor/set-up.js';
import { needsShell } from '../driver/programs-machine.js';
import { standInHost } from './doctor-host.js';

describe('set-up', needsShell, () => {
  test('installs one browser to start, the other to test, and then nothing', async (t) => {
    const { host, ran, said } = standInHost(t);
    assert.equal(await setUp('one', host), true);
    assert.match(
      said(),
      /To install with apt: chromium chromium-driver chromium-headless-shell ffmpeg fontconfig fonts-/,
    );
    assert.match(ran(), /^apt-get .*update\napt-get .*install -y .*ffmpeg.* xvfb/);
    assert.doesNotMatch(ran(), /firefox/);
    assert.equal(await setUp('both', host), true);
    assert.match(ran(), /recommends firefox-esr\n$/);
    const before = said();
    assert.equal(await setUp('both', host), true);
    assert.equal(said(), before);
  });

  test('is content with Firefox alone to start', async (t) => {
    const { host, ran } = standInHost(t, { has: ['firefox-esr', 'ffmpeg', 'fontconfig', 'xvfb'] });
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
    assert.equal(await setUp('one', host), true);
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
