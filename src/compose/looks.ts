import type { Settings } from '../options/schema.js';
import type { Theme } from '../options/theme.js';
import type { Looks } from '../play/request.js';
import type { ThemeFiles } from './theme-files.js';

/** Looks with their files read. `scale` is the output's pixels per CSS pixel, unless `outputWidth` says otherwise. */
export interface LoadedLooks extends Looks, Pick<Settings, 'scale' | 'outputWidth' | 'alpha' | 'device'> {
  theme: Theme;
  files: ThemeFiles;
}
