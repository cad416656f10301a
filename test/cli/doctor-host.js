import { existsSync, readFileSync } from 'node:fs';
import { emptyMachine } from '../driver/programs-machine.js';

/** What each stand-in package puts on PATH, and what that program then prints. */
export const CONTENTS = {
  chromium: ['chromium', 'Chromium 150.0.1.2'],
  'chromium-driver': ['chromedriver', 'ChromeDriver 150.0.1.2'],
  'chromium-headless-shell': ['chromium-headless-shell', 'Chromium 150.0.1.2'],
  'firefox-esr': ['firefox-esr', 'Mozilla Firefox 140.2.0esr'],
  xvfb: ['Xvfb', ''],
  ffmpeg: ['ffmpeg', 'ffmpeg version 7.1'],
  fontconfig: ['fc-list', 'Liberation Sans, DejaVu Sans, Noto Color Emoji'],
};

/** A machine whose package manager logs its calls and installs stand-in programs. */
export function standInHost(t, { has = [], manager = 'apt-get', lacks = 'nothing', ...overrides } = {}) {
  const { machine, at, script, program, write } = emptyMachine(t);
  for (const [name, [command, says]] of Object.entries(CONTENTS)) {
    program(has.includes(name) ? `bin/${command}` : `archive/${name}/${command}`, says);
  }
  const unpack = `for name; do [ -d "${at('archive')}/$name" ] && /bin/cp "${at('archive')}/$name"/* "${at('bin')}"; done`;
  script(`bin/${manager}`, `echo "${manager} $*" >> "${at('log')}"; ${unpack}; exit 0`);
  script('bin/sudo', `echo "sudo $1" >> "${at('log')}"; [ $1 = -n ] && shift; exec /usr/bin/"$@"`);
  script(
    'bin/apt-cache',
    `for name; do [ $name = ${lacks} ] || printf '%s:\\n  Installed: (none)\\n  Candidate: 1\\n' $name; done`,
  );
  let said = '';
  const findFfmpeg = async () => {
    if (!existsSync(at('bin/ffmpeg'))) throw new Error('ffmpeg was not found');
    return { path: at('bin/ffmpeg'), version: '7.1' };
  };
  const host = { ...machine, isRoot: true, findFfmpeg, say: (line) => (said += `${line}\n`), ...overrides };
  const ran = () => (existsSync(at('log')) ? readFileSync(at('log'), 'utf8') : '');
  return { host, ran, said: () => said, write, at };
}
