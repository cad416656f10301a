import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { emptyMachine, needsShell } from './programs-machine.js';

test("a process is stopped although Windows' taskkill fails", needsShell, (t) => {
  const { at, script } = emptyMachine(t);
  script('bin/taskkill', 'exit 1');
  const from = (name) => JSON.stringify(new URL(`../../dist/system/${name}.js`, import.meta.url));
  const code = `const [{ Child }, { DisposalStack }] = [await import(${from('child')}), await import(${from('disposal')})];
    Object.defineProperty(process, 'platform', { value: 'win32' });
    const child = new Child(new DisposalStack(), process.execPath, ['-e', 'setTimeout(() => {}, 100_000)']);
    await child.stop();
    console.log((await child.ended).how);`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', code], {
    env: { PATH: at('bin') },
    encoding: 'utf8',
  });
  assert.equal(stdout, 'was killed by SIGKILL\n');
});
