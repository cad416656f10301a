import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { importPeer, SANDBOX_FLAGS, task, X264 } from './task.js';

const { url, output, width, height, fps, seconds, browserPath, peers } = task;
const { capture, launch } = (await importPeer('puppeteer-capture')).default;

// puppeteer-capture recognises the headless shell by its file name.
const executablePath = join(peers, 'chrome-headless-shell');
rmSync(executablePath, { force: true });
symlinkSync(browserPath, executablePath);

const browser = await launch({ executablePath, args: SANDBOX_FLAGS, defaultViewport: { width, height } });
const page = await browser.newPage();
const format = async (ffmpeg) => void ffmpeg.outputFormat('mp4').outputOptions(X264);
const recorder = await capture(page, { fps, format, ffmpeg: 'ffmpeg' });
await page.goto(url);
await recorder.start(output);
await recorder.waitForTimeout(seconds * 1000);
await recorder.stop();
await recorder.detach();
await browser.close();
