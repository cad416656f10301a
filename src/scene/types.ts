import type { Time } from '../options/time.js';
import type { RecordOptions } from '../record/request.js';

/** A CSS selector or visible text. `text=Save` is always text, and `css=menu` always a selector. */
export type Target = string;

/** A target, or a point in the viewport in CSS pixels. */
export type Place = Target | { x: number; y: number };

type Modifier = 'Control' | 'Alt' | 'Shift' | 'Meta';

type Aimed<Where> = Where | { target: Where; duration?: Time };

export type Step =
  | {
      click:
        | Place
        | {
            target: Place;
            duration?: Time;
            button?: 'left' | 'middle' | 'right';
            modifiers?: Modifier | Modifier[];
          };
    }
  | { tap: Aimed<Place> }
  | { swipe: { from: Place; to: Place; duration?: Time } }
  | { upload: { to: Target; files: string | string[] } }
  | { doubleClick: Aimed<Place> }
  | { hover: Aimed<Place> }
  | { move: Aimed<Place> }
  | { drag: { from: Place; to: Place; duration?: Time } }
  | { type: string | { text: string; into?: Target; speed?: number } }
  | { press: string }
  | { select: { from: Target; option: string } }
  | { scroll: Target | number | { to: Target | number; duration?: Time } }
  | { wait: Time | { duration: Time; speed?: number } }
  | { waitFor: Target | { target: Target; speed?: number } }
  | { goto: string }
  | { eval: string }
  | { screenshot: string }
  | { caption: string | { text: string; duration?: Time; position?: 'top' | 'bottom' } }
  | { highlight: Aimed<Target> }
  | { zoom: Place | number | { to?: Place; scale?: number; duration?: Time } };

interface TextTheme {
  size?: number;
  color?: string;
  background?: string;
}

/** What a scene adds to the options of a recording. */
export interface SceneOptions {
  /** Scene files whose `setup` and `steps` come first. */
  include?: string | string[];
  /** Done before the recording, and not shown. */
  setup?: Step[];
  /** Recorded. They set the length, unless `duration` is given. */
  steps?: Step[];
  /** Draws a cursor when a step points at something. On by default. */
  cursor?: boolean;
  /** Characters a second, for `type` steps. */
  typingSpeed?: number;
  /** Sets the page in a window on a backdrop. Sizes are CSS pixels. */
  frame?:
    | boolean
    | {
        padding?: number;
        /** A colour, a list of colours for a gradient, or a CSS `linear-gradient()`. */
        background?: string | string[];
        radius?: number;
        bar?: boolean;
        title?: string;
        /** An address bar, with the page's address or this text. After a text that ends in `/` comes the page's path. */
        address?: boolean | string;
        dark?: boolean;
      };
  /** Shows key presses as key caps. With `all`, typed text too, but never a password. */
  keys?: boolean | 'all';
  /** Zooms in on typing and small targets, and out again. */
  zoom?: 'auto' | false;
  /** The look of what is drawn over the page. Sizes are CSS pixels. */
  theme?: {
    /** A font file, or the name of an installed font. */
    font?: string;
    caption?: TextTheme;
    keys?: TextTheme;
    /** `color` is that of clicks too. `dim` is how much the rest darkens, from 0 to 1. */
    highlight?: { color?: string; width?: number; dim?: number };
    /** `hotspot` is the part of `image` that points, as shares of its sides. */
    cursor?: { size?: number; color?: string; image?: string; hotspot?: { x?: number; y?: number } };
  };
  /** A shell command that serves the input. It is started first, and stopped afterwards. */
  server?: string | { command: string; url?: string; timeout?: Time };
}

export type OpenOptions = Omit<RecordOptions & SceneOptions, 'steps' | 'workers'>;
