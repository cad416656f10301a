import colorString from 'color-string';
import type { Size } from '../system/boxes.js';
import {
  BadValue,
  choice,
  decimal,
  integer,
  option,
  switchOption,
  text,
  type OptionGroup,
  type Value,
} from './value.js';

export interface Colour {
  red: number;
  green: number;
  blue: number;
  /** From 0 to 1. */
  alpha: number;
}

export const LONGEST_SIDE = 8192;
const DEFAULT_SIZE: Size = { width: 1920, height: 1080 };

/** Fills in the sides that neither the user nor an SVG has set. */
export function viewportOf({
  width = DEFAULT_SIZE.width,
  height = DEFAULT_SIZE.height,
}: Partial<Size>): Size {
  return { width, height };
}

const NAMED_SIZES = new Map(
  Object.entries({
    vga: '640x480',
    hd480: '852x480',
    hd720: '1280x720',
    '720p': '1280x720',
    hd1080: '1920x1080',
    '1080p': '1920x1080',
    '1440p': '2560x1440',
    uhd2160: '3840x2160',
    '2160p': '3840x2160',
    uhd4320: '7680x4320',
    '4320p': '7680x4320',
  }),
);

export const size: Value<Size, string> = {
  schema: { type: 'string' },
  parse(given) {
    const typed = typeof given === 'string' ? given.trim().toLowerCase() : '';
    if (typed === '4k' || typed === '8k') {
      const [television, cinema] = typed === '4k' ? ['3840x2160', '4096x2160'] : ['7680x4320', '8192x4320'];
      throw new BadValue(`be unambiguous: write ${television} or ${cinema}`, given);
    }
    const sides = /^(\d+)\s*[x\u00d7*]\s*(\d+)$/.exec(NAMED_SIZES.get(typed) ?? typed);
    if (!sides) throw new BadValue('be like 1280x720, or a name such as hd720 or hd1080', given);
    const [width, height] = [Number(sides[1]), Number(sides[2])];
    if (Math.min(width, height) < 1 || Math.max(width, height) > LONGEST_SIDE) {
      throw new BadValue(`have sides between 1 and ${LONGEST_SIDE}`, given);
    }
    return { width, height };
  },
};

export const colour: Value<Colour, string> = {
  schema: { type: 'string' },
  parse(given) {
    const typed = typeof given === 'string' ? given.trim().toLowerCase() : '';
    // Shells and YAML take "#" for a comment, so people leave it out.
    const [red, green, blue, alpha] = colorString.get.rgb(typed) ?? colorString.get.rgb(`#${typed}`) ?? [];
    if (red === undefined || green === undefined || blue === undefined) {
      throw new BadValue('be a colour such as black, "#1e293b" or "rgb(30, 41, 59)"', given);
    }
    return { red, green, blue, alpha: alpha ?? 1 };
  },
};

const side = integer(1, LONGEST_SIDE);

export const PICTURE = {
  width: option(side, 'pixels', `viewport width (default: ${DEFAULT_SIZE.width}, or an SVG's own)`),
  height: option(side, 'pixels', `viewport height (default: ${DEFAULT_SIZE.height}, or an SVG's own)`),
  size: option(size, 'WxH', 'both sides: 1280x720, or a name such as hd1080'),
  scale: option(decimal(0.25, 8), 'ratio', 'device pixel ratio', { default: 1 }),
  outputWidth: option(side, 'pixels', 'scale the frames to this width'),
  canvas: option(size, 'WxH', "the film's size, into which the page is fitted"),
  selector: option(text, 'selector', 'crop to this element'),
  fullPage: switchOption("take the page's whole height, for one picture such as page.png"),
  scrollbars: switchOption('show scroll bars, which are otherwise hidden and take no room'),
  background: option(colour, 'colour', 'the colour behind the page (default: white)'),
  alpha: switchOption('keep transparency'),
  colorScheme: option(choice(['light', 'dark']), 'scheme', 'light or dark', { default: 'light' }),
  draft: switchOption('record faster and less finely: JPEG capture, a fast preset'),
} satisfies OptionGroup;
