// The simplest possible recorder: set the time, take a WebDriver screenshot, pipe it to ffmpeg.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import chrome from 'selenium-webdriver/chrome.js';
import firefox from 'selenium-webdriver/firefox.js';
import { SANDBOX_FLAGS, task, X264 } from './task.js';

const { url, output, width, height, fps, seconds, browser, browserPath, driverPath } = task;
const driver =
  browser === 'chrome'
    ? chrome.Driver.createSession(
        new chrome.Options().setChromeBinaryPath(browserPath).addArguments('--headless', ...SANDBOX_FLAGS),
        new chrome.ServiceBuilder(driverPath).build(),
      )
    : firefox.Driver.createSession(
        new firefox.Options().setBinary(browserPath).addArguments('--headless'),
        new firefox.ServiceBuilder(driverPath).build(),
      );
await driver.get(`${url}#manual`);
await driver.manage().window().setRect({ width, height });
const inner = await driver.executeScript('return [innerWidth, innerHeight]');
await driver
  .manage()
  .window()
  .setRect({ width: 2 * width - inner[0], height: 2 * height - inner[1] });

const input = ['-v', 'error', '-y', '-f', 'image2pipe', '-framerate', `${fps}`, '-i', '-'];
const ffmpeg = spawn('ffmpeg', [...input, ...X264, output], { stdio: ['pipe', 'inherit', 'inherit'] });
for (let frame = 0; frame < seconds * fps; frame++) {
  await driver.executeScript('drawAt(arguments[0])', (frame * 1000) / fps);
  if (!ffmpeg.stdin.write(Buffer.from(await driver.takeScreenshot(), 'base64')))
    await once(ffmpeg.stdin, 'drain');
}
ffmpeg.stdin.end();
await Promise.all([once(ffmpeg, 'exit'), driver.quit()]);
