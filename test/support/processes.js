import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** Why a test that looks at processes cannot run, if it cannot. */
export const WITHOUT_PROC = process.platform !== 'linux' && 'it reads /proc';

function read(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

function describe(pid) {
  const [state, parent] = read(pid, 'stat').replace(/.*\) /s, '').split(' ');
  return {
    pid,
    parent: Number(parent),
    isRunning: /[^ZX]/.test(state),
    command: read(pid, 'cmdline').replaceAll('\0', ' '),
  };
}

/** All that a process of the test has started, parents first. */
export function descendantsOf(root) {
  const all = readdirSync('/proc').map(Number).filter(Boolean).map(describe);
  const found = all.filter(({ parent }) => parent === root);
  for (const { pid } of found) found.push(...all.filter(({ parent }) => parent === pid));
  return found.filter(({ isRunning }) => isRunning);
}

export function stillRunning(processes) {
  return processes.map(({ pid }) => describe(pid)).filter(({ isRunning }) => isRunning);
}

export function killAll(processes) {
  for (const { pid } of processes) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It went with its parent.
    }
  }
}

/** The TCP ports on which these processes listen, each with its process's command. */
export function portsOf(processes) {
  const listening = ['tcp', 'tcp6']
    .flatMap((table) => read('self', `net/${table}`).split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .filter((row) => row[3] === '0A');
  const orNone = (look) => {
    try {
      return look();
    } catch {
      return [];
    }
  };
  return processes.flatMap(({ pid, command }) => {
    const files = orNone(() => readdirSync(`/proc/${pid}/fd`));
    const open = files.flatMap((file) => orNone(() => readlinkSync(`/proc/${pid}/fd/${file}`)));
    const own = listening.filter((row) => open.includes(`socket:[${row[9]}]`));
    return own.map((row) => ({ port: parseInt(row[1].split(':')[1], 16), command }));
  });
}
