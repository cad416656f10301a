import { resolveInput } from '../clocked-page/index.js';
import { RUNNING } from '../options/running.js';
import { parseSettings, type Settings } from '../options/schema.js';
import type { Size } from '../system/boxes.js';
import type { Image } from '../system/images.js';
import { frameTime } from '../system/rate.js';
import type { CardCue } from './cues/cards.js';
import { Player } from './player.js';
import type { Request } from './request.js';
import type { Run } from './run.js';

/** What a card's page shares with the scene. Headers, cookies and the like are for the scene's own site. */
const SHARED = [
  ...Object.keys(RUNNING),
  'alpha',
  'colorScheme',
  'locale',
  'date',
  'timezone',
  'seed',
  'refresh',
];

/** Gives the pictures of a card's own page, one for each of its frames. The page closes after the last. */
export type CardPages = (card: CardCue, size: Size) => AsyncGenerator<Image, void>;

/** A card's page is a recording of its own, with its own clock. It gets the card's words in its query. */
export function cardPagesFor(scene: Request, run: Run, rate = scene.settings.fps): CardPages {
  const shared = Object.entries(scene.settings).filter(([name]) => SHARED.includes(name));
  return async function* ({ page, title, subtitle, frames }, size) {
    const input = await resolveInput(page!, undefined);
    for (const [name, text] of Object.entries({ title, subtitle }))
      if (text !== undefined) input.url.searchParams.set(name, text);
    const settings: Settings = {
      ...parseSettings({ width: size.width, height: size.height }),
      ...Object.fromEntries(shared),
      fps: rate,
      duration: frameTime(frames, rate),
    };
    const request: Request = {
      ...{ input: page!, outputs: [], settings, setup: [], steps: [], typingSpeed: scene.typingSpeed },
      ...{ looks: undefined, server: undefined, secrets: scene.secrets, notices: [] },
    };
    const opener = await run.openerFor(request, { input });
    const job = run.job.part();
    try {
      const player = await Player.open((pass) => opener.open(job, pass), request, job);
      for await (const { picture } of player.rest()) yield picture.image;
    } finally {
      await job.end();
    }
  };
}
