const cleanUps = new Set<() => void>();

function runCleanUps(): void {
  for (const cleanUp of [...cleanUps].reverse()) {
    try {
      cleanUp();
    } catch {
      // The process is ending; the other clean-ups still get their turn.
    }
  }
  cleanUps.clear();
}

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Children live in their own process groups, so a signal that ends the host program would orphan them. */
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

/** Runs `cleanUp` if the process ends first. Returns the function that withdraws it. */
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
