// Does what a page of the manual says, as a reader would.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Matches a code block, and the file name if the sentence before the block ends with one. */
const BLOCK = /(?:`([\w./-]+)`:\n\n(?:<!--.*-->\n)?)?^```(\w+)\n([^]*?)^```/gm;

/**
 * Runs each line of the `sh` blocks in `cwd`, and saves each block that is introduced as a file. A file in `recordings`
 * must instead exist and match. `edit` may change a command, or return nothing to skip it. Resolves to the output.
 */
export async function followManual(text, cwd, edit = (command) => command) {
  let printed = '';
  for (const [, file, language, code] of text.matchAll(BLOCK)) {
    if (language === 'sh') {
      for (const command of code.trim().split('\n').map(edit).filter(Boolean))
        printed += await run(command, cwd);
    } else if (file?.startsWith('recordings/')) {
      assert.ok(existsSync(join(cwd, file)), file);
      assert.equal(code, readFileSync(join(cwd, file), 'utf8'), `The manual's copy of ${file} differs.`);
    } else if (file) writeFileSync(join(cwd, file), code);
  }
  return printed;
}

/** Runs a command, and interrupts it if its output says to press Ctrl-C. */
async function run(command, cwd) {
  const env = { ...process.env, PATH: `${join(cwd, 'node_modules/.bin')}${delimiter}${process.env.PATH}` };
  const child = spawn(command, { cwd, env, shell: true, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let [printed, isStopped] = ['', false];
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => {
      printed += text;
      if (!isStopped && printed.includes('Ctrl-C')) isStopped = process.kill(-child.pid, 'SIGINT');
    });
  const [code] = await once(child, 'close');
  assert.ok(isStopped || code === 0, `${command} exited with ${code}:\n${printed}`);
  assert.doesNotMatch(printed, /^(warning|error): (?!Interrupted)/m, command);
  return printed;
}
