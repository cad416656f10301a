import type { Command } from 'commander';
import { parseOption } from '../options/parse.js';
import { OPTIONS } from '../options/schema.js';
import { integer } from '../options/value.js';
import { startPreview } from '../preview/preview.js';
import type { SiteInput } from '../preview/previewed-site.js';
import { Job } from '../system/job.js';
import { addFlags } from './flags.js';
import { reporterFor } from './reporter.js';
import { isSceneFile, readInputOrScene } from './scenes.js';
import { printLine } from './terminal.js';

const PORT = {
  value: integer(0, 65_535),
  argument: 'number',
  help: 'the port to listen on (default: a free one)',
};
/** Those that mean something in a browser that pagereel does not drive. */
const USABLE = [
  ...([
    'duration',
    'start',
    'fps',
    'refresh',
    'date',
    'seed',
    'width',
    'height',
    'size',
    'background',
    'colorScheme',
  ] as const),
  ...(['swap', 'block', 'inject', 'onFrame', 'hide', 'header', 'cookie', 'root', 'insecure'] as const),
];

export function addPreviewCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('preview')
    .description("scrub through a page, an SVG or a scene's page in your own browser")
    .argument('<input>', 'a URL, an HTML file, a folder, an SVG or a scene')
    .option('--verbose', 'print requests and stack traces too');
  addFlags(command, {
    Options: { port: PORT, ...Object.fromEntries(USABLE.map((name) => [name, OPTIONS[name]])) },
  });

  command.action(
    async (input: string, { port, verbose, ...options }: { port?: string; verbose?: boolean }) => {
      const job = new Job(reporterFor({ verbose }, signal));
      const load = async (): Promise<SiteInput> => ({
        ...(await readInputOrScene(input, options)),
        files: isSceneFile(input) ? [input] : [],
      });
      try {
        await (await readInputOrScene(input, options)).startServer?.(job);
        const url = await startPreview(load, Number(parseOption('port', PORT, port) ?? 0), job);
        printLine(`Previewing at ${url}\nOpen that in your browser. Ctrl-C stops.`);
        await job.guard(new Promise(() => {}));
      } finally {
        await job.end();
      }
    },
  );
}
