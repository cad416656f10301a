import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';

const SAMPLE_MS = 500;

/**
 * Runs a program to its end. CPU time is the whole machine's, so the machine should be otherwise idle. Memory is the
 * peak proportional set size of the program and its descendants, on Linux only.
 */
export async function measure(command, args, { cwd, env } = {}) {
  const tag = randomUUID();
  const [began, busyBefore] = [performance.now(), busySeconds()];
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env, BENCH_TAG: tag },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let messages = '';
  child.stderr.on('data', (text) => (messages += text));
  let megabytes = 0;
  const sampler = setInterval(
    () => (megabytes = Math.max(megabytes, megabytesOf(processesWith(tag)))),
    SAMPLE_MS,
  );
  const [code] = await once(child, 'exit');
  const result = { seconds: (performance.now() - began) / 1000, cpu: busySeconds() - busyBefore, megabytes };
  clearInterval(sampler);
  child.stderr.destroy();
  // Some rivals leave their browser running, which would slow the next run.
  for (const pid of processesWith(tag)) attempt(() => process.kill(pid, 'SIGKILL'));
  if (code !== 0) throw new Error(messages.trim().slice(-600));
  return result;
}

function busySeconds() {
  return cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys + times.irq, 0) / 1000;
}

/** Chrome overwrites the environment of its helper processes, so those are found by their parents. */
function processesWith(tag) {
  const pids = (attempt(() => readdirSync('/proc')) ?? []).map(Number).filter(Boolean);
  const parentOf = (pid) => Number(read(pid, 'stat').replace(/.*\) /s, '').split(' ')[1]);
  const found = new Set(pids.filter((pid) => read(pid, 'environ').includes(tag)));
  const parents = pids.map((pid) => [pid, parentOf(pid)]);
  for (const ancestor of found) for (const [pid, parent] of parents) if (parent === ancestor) found.add(pid);
  return [...found];
}

function megabytesOf(pids) {
  return (
    pids.reduce((sum, pid) => sum + Number(/^Pss:\s+(\d+)/m.exec(read(pid, 'smaps_rollup'))?.[1] ?? 0), 0) /
    1024
  );
}

function read(pid, name) {
  return attempt(() => readFileSync(`/proc/${pid}/${name}`, 'latin1')) ?? '';
}

/** Ignores errors, because a process can end while it is being inspected. */
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}
