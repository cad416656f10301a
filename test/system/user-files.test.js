import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { readUserBytes } from '../../dist/system/user-files.js';
import { folderWith } from '../support/site.js';

const MB = 2 ** 20;
const POSIX = { skip: process.platform === 'win32' && 'Windows has no such devices and pipes' };

test('a file is read up to its limit, and what is no file is named', async (t) => {
  const bytes = randomBytes(MB);
  const folder = folderWith(t, { full: bytes, over: Buffer.alloc(MB + 1), empty: '' });
  const read = (name) => readUserBytes('--flag', join(folder, name), MB, 'Trim it');
  assert.ok((await read('full')).equals(bytes));
  assert.equal((await read('empty')).length, 0);
  await assert.rejects(read('over'), /over" for --flag: it is larger than the limit of 1 MB\. Trim it\.$/);
  await assert.rejects(read('.'), /it is a folder/);
  await assert.rejects(read('gone'), /no such file/);
  await assert.rejects(read('full/below'), /no such file/);
});

test('a device is refused, and a pipe is read to its end or to the limit', POSIX, async (t) => {
  await assert.rejects(readUserBytes('--flag', '/dev/zero'), /not a regular file/);
  const pipe = join(folderWith(t, {}), 'pipe');
  execFileSync('mkfifo', [pipe]);
  assert.equal((await readUserBytes('--flag', pipe)).length, 0, 'a pipe with no writer is not waited for');
  const through = async (bytes) => {
    const writer = await open(pipe, 'r+');
    const written = writer.writeFile(bytes).finally(() => writer.close());
    return readUserBytes('--flag', pipe, MB).finally(() => written);
  };
  const bytes = randomBytes(MB);
  assert.ok((await through(bytes)).equals(bytes));
  await assert.rejects(through(Buffer.alloc(MB + 1)), /limit of 1 MB/);
});
