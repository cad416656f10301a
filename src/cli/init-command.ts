import type { Command } from 'commander';
import { OPTIONS } from '../options/schema.js';
import { addFlags, PORT } from './flags.js';
import type { InitFlags } from './init.js';

export function addInitCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('init')
    .description('write a scene from what you click, type and scroll in your own browser')
    .argument('<input>', 'a URL, an HTML file, a folder or an SVG')
    .argument('[scene]', 'the YAML file to write', 'scene.yaml')
    .option('--force', 'replace the file without asking')
    .option('--no-open', 'only print the address to open')
    .option('--interactive', 'use the browser even without a terminal, in place of writing a starter scene')
    .option('--verbose', 'print requests and stack traces too');
  const { size, device, root, insecure } = OPTIONS;
  addFlags(command, {
    Options: {
      size: { ...size, help: `${size.help} (default: 1280x720)` },
      device,
      root,
      insecure,
      port: PORT,
    },
  });
  command.action(async (input: string, file: string, flags: InitFlags) => {
    await (await import('./init.js')).initScene(input, file, flags, signal);
  });
}
