import { createInterface } from 'node:readline';
import { thisMachine, type Machine } from '../../driver/programs/machine.js';
import { findFfmpeg } from '../../encode/index.js';

/** Access to the machine and its user, which tests replace with mocks. */
export interface Host extends Machine {
  isRoot: boolean;
  findFfmpeg: typeof findFfmpeg;
  say: (line: string) => void;
  /** Asks a yes-or-no question. Undefined if there is no terminal. */
  confirm?: (question: string) => Promise<boolean>;
}

export function thisHost(): Host {
  return {
    ...thisMachine(),
    isRoot: process.getuid?.() === 0,
    findFfmpeg,
    say: (line) => console.log(line),
    confirm: process.stdin.isTTY ? confirm : undefined,
  };
}

export function mayInstallUnasked({ isRoot, env }: Host): boolean {
  return isRoot || !/^(|0|false)$/i.test(env.CI ?? '');
}

function confirm(question: string): Promise<boolean> {
  // With `terminal: true`, readline would swallow Ctrl-C.
  const lines = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  return new Promise((resolve) => {
    lines.once('close', () => resolve(false));
    lines.question(`${question} [Y/n] `, (answer) => {
      resolve(/^(y|yes|)$/i.test(answer.trim()));
      lines.close();
    });
  });
}
