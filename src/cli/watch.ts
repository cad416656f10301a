import { relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InterruptedError, PagereelError } from '../system/errors.js';
import { FileWatch } from '../system/file-watch.js';
import { printError, printLine, showStatus } from './terminal.js';

const LOOK_EVERY_MS = 200;

export interface RunListeners {
  signal: AbortSignal;
  /** Hears of each file that the run reads, and of each that it writes. */
  onFile?: (path: string) => void;
  onOutput?: (path: string) => void;
}

type Run = (scene: string, listeners: RunListeners) => Promise<void>;

/** Runs each scene, and again whenever one of its files changes, until `signal` is aborted. */
export async function watchScenes(files: string[], run: Run, signal: AbortSignal): Promise<never> {
  const scenes = files.map((file) => ({ file, watch: new FileWatch(), isDue: true }));
  /** A page may load an output file, and writing that must not start another run. */
  const outputs = new Set<string>();
  let current: { scene: (typeof scenes)[number]; stop: AbortController } | undefined;

  /** Returns true if a file has changed. */
  const look = (): boolean => {
    let hasChanged = false;
    for (const scene of scenes) {
      const changed = scene.watch.takeChanged().find((path) => !outputs.has(path));
      if (!changed) continue;
      if (!scene.isDue) printLine(`${relative('.', changed)} has changed.`);
      scene.isDue = hasChanged = true;
      if (current?.scene === scene) current.stop.abort();
    }
    return hasChanged;
  };

  while (!signal.aborted) {
    // A build writes many files, so a run waits for a quiet moment.
    const scene = look() ? undefined : scenes.find(({ isDue }) => isDue);
    if (!scene) {
      await sleep(LOOK_EVERY_MS);
      continue;
    }
    scene.isDue = false;
    current = { scene, stop: new AbortController() };
    const looking = setInterval(look, LOOK_EVERY_MS);
    try {
      await run(scene.file, {
        signal: AbortSignal.any([signal, current.stop.signal]),
        onFile: scene.watch.add,
        onOutput: (path) => outputs.add(resolve(path)),
      });
    } catch (error) {
      if (!(error instanceof PagereelError)) throw error;
      if (error instanceof InterruptedError) showStatus('');
      else printError(error.message);
    } finally {
      clearInterval(looking);
      current = undefined;
    }
    if (!signal.aborted && !scenes.some(({ isDue }) => isDue))
      printLine('Watching for changes. Ctrl-C stops.');
  }
  throw new InterruptedError();
}
