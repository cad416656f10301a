import { importPeer, SANDBOX_FLAGS, task, X264 } from './task.js';

const { url, output, width, height, fps, seconds, browserPath } = task;
const { default: puppeteer } = await importPeer('puppeteer-core');
const { default: timecut } = await importPeer('timecut');

// The Puppeteer that timecut brings is too old for a current Chrome.
const browser = await puppeteer.launch({
  executablePath: browserPath,
  headless: 'shell',
  args: SANDBOX_FLAGS,
});
await timecut({
  browser,
  url,
  output,
  fps,
  duration: seconds,
  viewport: { width, height },
  pipeMode: true,
  outputOptions: X264,
  quiet: true,
});
await browser.close();
