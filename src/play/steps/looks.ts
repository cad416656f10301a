import { time } from '../../options/time-values.js';
import { captionPosition } from '../../options/theme.js';
import { decimal, type Value } from '../../options/value.js';
import { fitting, type Zoom } from '../cues/zoom.js';
import { card } from './card.js';
import { kind } from './kind.js';
import { bringIntoView } from './moving.js';
import { target } from './target.js';
import { words, zoomGoal } from './values.js';

export const USUAL_ZOOM = 2;
const ZOOM_SECONDS = 0.6;
const HIGHLIGHT_SECONDS = 1.2;
const FADE_SECONDS = 0.2;

const captionText: Value<string> = {
  schema: { type: ['string', 'number', 'boolean'] },
  parse: (given) => (given === false ? '' : words.parse(given).trim()),
};

export const LOOK_STEPS = {
  caption: kind({
    help: 'Shows text over the following steps, until the next caption. "" takes it away. With a duration, it waits that long and goes',
    fields: { text: captionText, duration: time, position: captionPosition },
    short: 'text',
    seconds: ({ duration = 0 }) => duration,
    *perform(context, { text, duration, position }) {
      const { overlay, transcript } = context;
      overlay.caption = text ? { text, position } : undefined;
      transcript.end('caption');
      if (text) transcript.begin('caption', text, context.step);
      if (duration === undefined) return;
      yield* context.endFrames(context.framesIn(duration));
      overlay.caption = undefined;
      transcript.end('caption');
    },
  }),
  card,
  highlight: kind({
    help: 'Rings a target and dims the rest for a while',
    fields: { target, duration: time },
    short: 'target',
    seconds: ({ duration = HIGHLIGHT_SECONDS }) => duration,
    async *perform(context, { target: wanted, duration = HIGHLIGHT_SECONDS }) {
      const { overlay } = context;
      let { box } = yield* bringIntoView(context, wanted);
      overlay.autoZoom?.out();
      const count = context.framesIn(duration);
      const fade = Math.max(1, Math.min(context.framesIn(FADE_SECONDS), count / 2));
      for (let frame = 0; frame < count; frame++) {
        const found = await context.ask('find', wanted);
        if (found.state === 'visible') box = found.box;
        overlay.highlight = { box, strength: Math.min(1, (frame + 1) / fade, (count - frame) / fade) };
        yield 'normal';
      }
      overlay.highlight = undefined;
    },
  }),
  zoom: kind({
    help: 'Zooms to a place, by a factor around the pointer, or "out"',
    fields: { to: zoomGoal, scale: decimal(1, 4), duration: time },
    short: 'to',
    required: [],
    seconds: ({ duration = ZOOM_SECONDS }) => duration,
    async *perform(context, { to, scale, duration = ZOOM_SECONDS }) {
      const { overlay, page } = context;
      let goal: Zoom = { ...overlay.pointer, factor: typeof to === 'number' ? to : (scale ?? USUAL_ZOOM) };
      if (typeof to === 'object' && 'x' in to) goal = { ...goal, ...to };
      else if (typeof to === 'object') {
        const { box } = yield* bringIntoView(context, to);
        const { x, y, width, height } = box;
        goal = {
          x: x + width / 2,
          y: y + height / 2,
          factor: scale ?? Math.max(1, Math.min(USUAL_ZOOM, fitting(box, page.viewport))),
          subject: scale === undefined && overlay.hasCamera ? box : undefined,
        };
      }
      const from = overlay.zoom.to;
      overlay.autoZoom?.out(duration);
      yield* context.ease(duration, (share) => (overlay.zoom = { from, to: goal, share }));
    },
  }),
};
