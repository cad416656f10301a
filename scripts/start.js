// Sets the project up and records the example. Extra arguments go to pagereel.
import { runNode, setUpProject } from './set-up.js';

const EXAMPLE = [
  'recordings/orbit/index.html',
  'recordings/orbit.mp4',
  '--size',
  '1280x720',
  '--duration',
  '4',
];

await setUpProject('one');
runNode(['dist/cli/main.js', ...EXAMPLE, ...process.argv.slice(2)]);
