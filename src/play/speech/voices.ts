import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import which from 'which';
import { OUTPUT_WORD } from '../../options/sound.js';
import { UsageError } from '../../system/errors.js';
import type { Request } from '../request.js';

/** A program that turns a text into a sound file. The text is on its standard input. */
export interface VoiceCommand {
  /** For messages. */
  name: string;
  program: string;
  args: string[];
  folder: string;
  env: Record<string, string>;
  isSystem: boolean;
  /** The system's settings have a say in how it sounds. */
  followsSettings: boolean;
}

interface SystemVoice {
  program: string;
  args: (name: string | undefined) => string[];
  followsSettings: boolean;
}

/** The script is always the same. The file and the voice's name come in variables, so neither is read as code. */
const WINDOWS_SCRIPT = [
  `$ErrorActionPreference = 'Stop'`,
  'Add-Type -AssemblyName System.Speech',
  '$voice = New-Object System.Speech.Synthesis.SpeechSynthesizer',
  'if ($env:PAGEREEL_VOICE) { $voice.SelectVoice($env:PAGEREEL_VOICE) }',
  '$voice.SetOutputToWaveFile($env:PAGEREEL_SOUND)',
  '$reader = New-Object IO.StreamReader([Console]::OpenStandardInput(), [Text.Encoding]::UTF8)',
  '$voice.Speak($reader.ReadToEnd())',
  '$voice.Dispose()',
].join('; ');

const chosen = (name: string | undefined): string[] => (name === undefined ? [] : ['-v', name]);

const ESPEAKS = ['espeak-ng', 'espeak'].map((program): SystemVoice => ({
  program,
  args: (name) => [...chosen(name), '-b', '1', '-w', OUTPUT_WORD, '--stdin'],
  followsSettings: false,
}));
const OWN_VOICES: Partial<Record<NodeJS.Platform, SystemVoice>> = {
  darwin: {
    program: 'say',
    args: (name) => [...chosen(name), '--data-format=LEI16@22050', '-o', OUTPUT_WORD, '-f', '-'],
    followsSettings: true,
  },
  win32: {
    program: 'powershell.exe',
    args: () => ['-NoProfile', '-NonInteractive', '-InputFormat', 'None', '-Command', WINDOWS_SCRIPT],
    followsSettings: true,
  },
};

const PIPER_HINT = 'Install it with "pip install piper-tts", and see that "piper" is on the PATH.';

/** Finds the program behind a scene's `voice`, and runs nothing. */
export async function findVoice(voice: Request['voice'], platform = process.platform): Promise<VoiceCommand> {
  if (!voice || 'name' in voice) return systemVoice(voice?.name, platform);
  const folder = resolve(voice.folder);
  const [name = '', ...args] = 'command' in voice ? voice.command : piperCommand(voice.model, folder);
  const program = await which(/[/\\]/.test(name) ? resolve(folder, name) : name, { nothrow: true });
  if (program === null)
    throw new UsageError(
      `The voice's program "${name}" was not found. ${name === 'piper' ? PIPER_HINT : 'Install it, or give its path.'}`,
    );
  if (platform === 'win32' && /\.(cmd|bat)$/i.test(program))
    throw new UsageError(`The voice's program "${name}" needs a shell. Name the program that it starts.`);
  return { name, program: resolve(program), args, folder, env: {}, isSystem: false, followsSettings: false };
}

function piperCommand(model: string, folder: string): string[] {
  const path = resolve(folder, model.replaceAll('\\', '/'));
  const missing = [path, `${path}.json`].find((file) => !existsSync(file));
  if (missing)
    throw new UsageError(
      `The voice needs "${missing}", which was not found. A Piper voice is an .onnx file and its .onnx.json, which "python -m piper.download_voices" gets.`,
    );
  return ['piper', '--model', path, '--output_file', OUTPUT_WORD];
}

async function systemVoice(name: string | undefined, platform: NodeJS.Platform): Promise<VoiceCommand> {
  const own = OWN_VOICES[platform];
  for (const { program: known, args, followsSettings } of own ? [own, ...ESPEAKS] : ESPEAKS) {
    const program = await which(known, { nothrow: true });
    if (program === null) continue;
    const env = { PAGEREEL_VOICE: name ?? '', PAGEREEL_SOUND: OUTPUT_WORD };
    return { name: known, program, args: args(name), folder: '.', env, isSystem: true, followsSettings };
  }
  throw new UsageError(
    `"say" needs a voice, and this system has none. Install espeak-ng, as with "sudo apt install espeak-ng". ` +
      `For a natural voice, run "pip install piper-tts", and give the scene a Piper model, as in "voice: en_US-amy-medium.onnx".`,
  );
}
