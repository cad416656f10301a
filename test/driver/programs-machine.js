import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const needsShell = { skip: process.platform === 'win32' && 'the stand-in programs are shell scripts' };

/** An empty machine in a temporary folder, to fill with stand-in programs. Its PATH is `bin`. */
export function emptyMachine(t, overrides = {}, parent = tmpdir()) {
  const root = realpathSync(mkdtempSync(join(parent, 'pagereel-test-')));
  t.after(() => rmSync(root, { recursive: true, force: true }));
  const at = (path) => join(root, path);
  const write = (path, text) => {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), text, { mode: 0o755 });
    return at(path);
  };
  const script = (path, body) => write(path, `#!/bin/sh\n${body}\n`);
  const machine = {
    platform: 'linux',
    env: { PATH: at('bin') },
    root,
    home: at('home'),
    temporary: at('tmp'),
    packageRoot: at('package'),
    mayDownload: false,
    ...overrides,
  };
  return { machine, at, write, script, program: (path, says) => script(path, `echo '${says}'`) };
}
