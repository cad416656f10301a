import type { Command } from 'commander';

export function addImportCommand(program: Command, signal: AbortSignal): void {
  program
    .command('import')
    .description("write a scene from a Playwright trace or a flow of Chrome's Recorder")
    .argument('<journey>', 'trace.zip or flow.json')
    .argument('[scene]', 'the YAML file to write (default: named after the journey)')
    .option('--force', 'replace files without asking')
    .option('--verbose', 'print stack traces too')
    .action(async (path: string, scene: string | undefined, { force }: { force?: boolean }) => {
      await (await import('./import.js')).importJourney(path, scene, force, signal);
    });
}
