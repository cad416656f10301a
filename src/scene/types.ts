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
  | { wait: Time }
  | { waitFor: Target }
  | { goto: string }
  | { eval: string }
  | { screenshot: string }
  | { caption: string | { text: string; duration?: Time; position?: 'top' | 'bottom' } }
  | { highlight: Aimed<Target> }
  | { zoom: Place | number | { to?: Place; scale?: number; duration?: Time } };

/** What a scene adds to the options of a recording. */
export interface SceneOptions {
  /** Done before the recording, and not shown. */
  setup?: Step[];
  /** Recorded. They set the length, unless `duration` is given. */
  steps?: Step[];
  /** Draws a cursor when a step points at something. On by default. */
  cursor?: boolean;
  /** Characters a second, for `type` steps. */
  typingSpeed?: number;
  /** Sets the page in a window on a backdrop. Sizes are CSS pixels. */
  frame?: boolean | { padding?: number; background?: string; radius?: number; bar?: boolean; title?: string };
  /** A shell command that serves the input. It is started first, and stopped afterwards. */
  server?: string | { command: string; url?: string; timeout?: Time };
}

export type OpenOptions = Omit<RecordOptions & SceneOptions, 'steps' | 'workers'>;
