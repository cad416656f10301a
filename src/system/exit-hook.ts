const cleanUps = new Set<() => void>();

function runCleanUps(): void {
  for (const cleanUp of [...cleanUps].reverse()) {
    try {
      cleanUp();
    } catch {
      // A failed clean-up must not stop the others.
    }
  }
  cleanUps.clear();
}

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Children have their own process groups, so a signal that kills this process would leave them running. */
function onFatalSignal(signal: NodeJS.Signals): void {
  const hostHandlesIt = process.listenerCount(signal) > 1;
  if (hostHandlesIt) return;
  runCleanUps();
  stopListening();
  process.kill(process.pid, signal);
}

function stopListening(): void {
  process.off('exit', runCleanUps);
  for (const signal of FATAL_SIGNALS) process.off(signal, onFatalSignal);
}

/** Runs `cleanUp` when the process ends. Returns a function that cancels that. */
export function onExit(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) {
    process.on('exit', runCleanUps);
    for (const signal of FATAL_SIGNALS) process.prependListener(signal, onFatalSignal);
  }
  cleanUps.add(cleanUp);
  return () => {
    if (cleanUps.delete(cleanUp) && cleanUps.size === 0) stopListening();
  };
}
