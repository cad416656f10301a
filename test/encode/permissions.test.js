// This test has its own file because root ignores permissions, and the process cannot become root again.
import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { test } from 'node:test';
import { enterScratch, plan, POSIX } from './support.js';

const NOBODY = 65534;

test('refuses an unwritable folder', POSIX, async (t) => {
  process.chdir(tmpdir());
  if (process.getuid() === 0) {
    process.setgid(NOBODY);
    process.setuid(NOBODY);
  }
  enterScratch(t);
  mkdirSync('locked', 0o555);
  await assert.rejects(plan('locked/new/a.mp4'), { name: 'UsageError', message: /permission denied/ });
});
