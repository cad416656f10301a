import { Command } from 'commander';
import { packageManifest } from '../system/bundles.js';
import { parseGroup } from '../options/parse.js';
import { RUNNING } from '../options/running.js';
import { addAcceptCommand } from './accept-command.js';
import { addBuildCommand } from './build-command.js';
import { addCompareCommand } from './compare-command.js';
import { addFlags } from './flags.js';
import { addImportCommand } from './import-command.js';
import { addInitCommand } from './init-command.js';
import { addRecordCommand, recordHelpFooter } from './record-command.js';
import { addPreviewCommand } from './preview-command.js';
import { addRunCommand } from './run-command.js';
import { plain } from './terminal.js';
import { withAdvice } from './unknown-flags.js';

const { version, description } = packageManifest();

export function createProgram(signal: AbortSignal): Command {
  const program = new Command('pagereel')
    .description(description)
    .usage('[command] <input> [output...] [options]')
    .version(version)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(plain(text)) })
    .showHelpAfterError('Run "pagereel --help" for the options.')
    .exitOverride();
  const record = addRecordCommand(program, signal);
  addInitCommand(program, signal);
  addImportCommand(program, signal);
  addRunCommand(program, signal);
  addBuildCommand(program, signal);
  addCompareCommand(program, signal);
  addAcceptCommand(program, signal);
  addPreviewCommand(program, signal);
  addDoctorCommand(program, signal);
  for (const command of program.commands) {
    command.showSuggestionAfterError(false);
    command.configureOutput({ outputError: (text, write) => write(plain(withAdvice(text, command))) });
  }
  // Most users never type "record", so its options belong in the first help that they see.
  return program.addHelpText('after', () => `\n${record.helpInformation()}${recordHelpFooter()}`);
}

function addDoctorCommand(program: Command, signal: AbortSignal): void {
  const { browser, browserPath, driverPath, ffmpegPath } = RUNNING;
  const programs = { browser, browserPath, driverPath, ffmpegPath };
  const command = program
    .command('doctor')
    .description('show which browsers and ffmpeg are found')
    .option('--install', 'install what is missing');
  addFlags(command, { Options: programs });
  command.action(async (flags: { install?: boolean }) => {
    const { browser: only, ...paths } = parseGroup(programs, flags);
    const { runDoctor } = await import('./doctor/index.js');
    process.exitCode = await runDoctor({
      install: flags.install ?? false,
      browsers: only && [only],
      ...paths,
      signal,
    });
  });
}
