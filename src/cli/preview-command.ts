import type { Command } from 'commander';
import { OPTIONS } from '../options/schema.js';
import type { Request } from '../play/request.js';
import { startServers } from '../play/server.js';
import { Job } from '../system/job.js';
import { addFlags, PORT, portOf } from './flags.js';
import { reporterFor } from './reporter.js';
import { readInputOrScene } from './scenes.js';
import { printLine, withoutSecrets } from './terminal.js';

/** The options that work in the user's own browser, and --browser, which picks the one that plays a scene's steps. */
const USABLE = [
  ...(['duration', 'start', 'fps', 'refresh', 'date', 'seed', 'width', 'height', 'size'] as const),
  ...(['background', 'colorScheme', 'swap', 'block', 'inject', 'onFrame', 'hide'] as const),
  ...(['header', 'cookie', 'root', 'insecure', 'browser'] as const),
];

export function addPreviewCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('preview')
    .description('scrub through a page, an SVG or a scene in your own browser')
    .argument('<input>', 'a URL, an HTML file, a folder, an SVG or a scene')
    .option('--verbose', 'print requests and stack traces too');
  addFlags(command, {
    Options: { port: PORT, ...Object.fromEntries(USABLE.map((name) => [name, OPTIONS[name]])) },
  });

  command.action(
    async (input: string, { port, verbose, ...options }: { port?: string; verbose?: boolean }) => {
      const job = new Job(reporterFor({ verbose }, signal));
      const load = (onFile?: (path: string) => void): Promise<Request> =>
        readInputOrScene(input, options, onFile);
      try {
        const { startPreview } = await import('../preview/preview.js');
        await startServers([await load()], job);
        const url = await startPreview({ load, redact: withoutSecrets }, portOf(port), job);
        printLine(`Previewing at ${url}\nOpen that in your browser. Ctrl-C stops.`);
        await job.guard(new Promise(() => {}));
      } finally {
        await job.end();
      }
    },
  );
}
