// Runs in a Storybook's iframe.html, ahead of its own scripts.
import { silenceDevSockets } from './sockets.js';
import { StoryWatcher } from './story-watcher.js';

if (window === window.top) {
  silenceDevSockets();
  const watcher = new StoryWatcher();
  Object.defineProperty(window, Symbol.for('pagereel.storybook'), {
    value: { played: (until?: number) => watcher.played(until), index: readIndex },
  });
}

async function readIndex(): Promise<string> {
  const response = await fetch('index.json');
  return response.ok ? response.text() : '';
}
