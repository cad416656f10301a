import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/**
 * Makes `folder` a browser's home on Linux, and returns the variables that say so. A browser writes to its home, and
 * Firefox refuses one that another user owns. Of the real home, only the fonts are kept.
 */
export function ownHome(folder: string, isHeaded: boolean): NodeJS.ProcessEnv {
  if (process.platform !== 'linux') return {};
  mkdirSync(join(folder, 'fontconfig'));
  writeFileSync(join(folder, 'fontconfig/fonts.conf'), fontSettings(folder));
  const { XAUTHORITY = join(homedir(), '.Xauthority') } = process.env;
  return {
    HOME: folder,
    XDG_CACHE_HOME: folder,
    XDG_CONFIG_HOME: folder,
    XDG_DATA_HOME: folder,
    XDG_STATE_HOME: folder,
    // A window needs the desktop's sockets, and its key.
    ...(isHeaded ? { XAUTHORITY } : { XAUTHORITY: undefined, XDG_RUNTIME_DIR: folder }),
  };
}

/** Where fontconfig looks in the real home. */
export function usersFontPlaces(): { fonts: string[]; settings: string[]; cache: string } {
  const inHome = (path: string): string => join(homedir(), path);
  const place = (variable: string, usual: string, name: string): string =>
    join(process.env[variable] || inHome(usual), name);
  const settings = place('XDG_CONFIG_HOME', '.config', 'fontconfig');
  return {
    fonts: [place('XDG_DATA_HOME', '.local/share', 'fonts'), inHome('.fonts')],
    settings: [join(settings, 'conf.d'), join(settings, 'fonts.conf'), inHome('.fonts.conf')],
    cache: place('XDG_CACHE_HOME', '.cache', 'fontconfig'),
  };
}

function fontSettings(folder: string): string {
  const { fonts, settings, cache } = usersFontPlaces();
  const element = (name: string, path: string, attributes = ''): string =>
    `<${name}${attributes}>${path.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</${name}>`;
  return [
    '<?xml version="1.0"?><fontconfig>',
    // fontconfig reads every cache, and writes to the first.
    ...[join(folder, 'font-cache'), cache].map((path) => element('cachedir', path)),
    ...fonts.map((path) => element('dir', path)),
    ...settings.map((path) => element('include', path, ' ignore_missing="yes"')),
    '</fontconfig>',
  ].join('\n');
}
