import type { Settings } from '../../options/schema.js';
import type { FrameStyle } from './frame-style.js';
import type { Theme } from './theme.js';
import type { ThemeFiles } from './theme-files.js';

/** How a scene's frames are drawn. `scale` is the output's pixels per CSS pixel, unless `outputWidth` says otherwise. */
export interface Looks extends Pick<Settings, 'scale' | 'outputWidth' | 'alpha' | 'device'> {
  /** With `oncePointed`, it appears when a step first moves it. */
  cursor: boolean | 'oncePointed';
  frame: FrameStyle | undefined;
  theme: Theme;
  files: ThemeFiles;
  /** For text, unless the theme names one. */
  defaultFont: 'shipped' | 'system';
  /** The cursor takes the page's shapes, and labels and zooms move for the pointer. */
  followsPointer: boolean;
}
