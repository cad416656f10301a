import { open } from 'pagereel';

const page = await open({ input: 'recordings/tasks', output: 'from-code.gif', size: '640x360', fps: 20 });
for (const task of ['Plan', 'Build']) await page.type({ into: 'Add a task', text: `${task}\n` });
const rows = await page.evaluate(() => document.querySelectorAll('label').length);
await page.caption({ text: `That makes ${rows} tasks`, duration: 1.5 });
await page.finish();
