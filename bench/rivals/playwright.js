// Playwright's own video of the demo. It plays in real time, and has no window frame, cursor, captions or zoom.
import { chromium } from '@playwright/test';
import { task } from './task.js';

const [size, TYPING] = [{ width: 1280, height: 720 }, { delay: 1000 / 12 }];
const browser = await chromium.launch({ executablePath: task.browserPath });
const page = await browser.newPage({ viewport: size, recordVideo: { dir: '.', size } });
await page.goto(task.url);
const began = Date.now();
const until = (seconds) => page.waitForTimeout(Math.max(0, began + seconds * 1000 - Date.now()));
await until(2.5);
await page.click('#add');
await until(4);
await page.locator('#party').pressSequentially('Island bird watchers', TYPING);
await until(6.5);
await page.locator('#fare').pressSequentially('950', TYPING);
await until(7.5);
await page.click('dialog button');
await until(10);
for (let turn = 0; turn < 105; turn++) {
  await page.mouse.wheel(0, turn < 60 ? 16 : -22);
  await until(10 + turn / 30);
}
await page.locator('#filter').pressSequentially('Island', TYPING);
await until(20);
await page.context().close();
await page.video().saveAs(task.output);
await browser.close();
