import type { CardCue } from '../play/cues/cards.js';
import { eased } from '../play/cues/zoom.js';
import type { CardPages } from '../play/card-pages.js';
import { lasting } from '../system/bands.js';
import type { Size } from '../system/boxes.js';
import { RecordingError } from '../system/errors.js';
import type { Image } from '../system/images.js';
import { asRaw, crossFade } from './blend.js';
import type { LoadedLooks } from './looks.js';
import { TitleCard } from './title-card.js';

const FADE_SECONDS = 0.4;
/** In a short card, each fade takes no more than this share of it. */
const LONGEST_FADE = 0.3;
/** A title's words show only while the card covers more than this, so that they do not mix with the page's own. */
const WORDS_FROM = 0.5;

/** Gives a card's pictures, for one frame after another. `shown` is the opacity of a title's words. */
type CardPictures = (seconds: number, shown: number) => Promise<Image>;

/** Covers a film with its cards, each of which fades in from the frame before it, and out to the page. */
export class Cards {
  private shown: { pictureAt: CardPictures; from: Image | undefined } | undefined;

  constructor(
    private readonly looks: LoadedLooks,
    /** The film's pixels per CSS pixel. */
    private readonly scale: number,
    private readonly pages: CardPages | undefined,
  ) {}

  /** `page` is the film's picture without the card, and `before` its last frame, unless the card opens the film. */
  async draw(card: CardCue, page: Image, before: Image | undefined): Promise<Image> {
    const { frame, frames, frameSeconds, leadsToPage } = card;
    if (frame === 0) this.shown = { pictureAt: await this.open(card, page), from: before && lasting(before) };
    const { pictureAt, from } = this.shown!;
    const fadeFrames = Math.floor(Math.min(FADE_SECONDS / frameSeconds, LONGEST_FADE * frames) + 1e-6);
    const shareAfter = (count: number): number => eased(Math.min(1, (count + 1) / (fadeFrames + 1)));
    // The first frame is a film's thumbnail, so an opening title stands there from the start.
    const seconds = from ? (frame - fadeFrames * WORDS_FROM) * frameSeconds : Infinity;
    const staying = leadsToPage ? shareAfter(frames - 1 - frame) : 1;
    const shown = Math.max(0, (staying - WORDS_FROM) / (1 - WORDS_FROM));
    const own = await pictureAt(fadeFrames > 0 ? seconds : Infinity, shown);
    const entered = from ? crossFade(from, own, shareAfter(frame)) : own;
    return crossFade(page, entered, staying);
  }

  private async open(card: CardCue, film: Size): Promise<CardPictures> {
    if (card.page === undefined) {
      const title = await TitleCard.open(card, this.looks, film, this.scale);
      return (seconds, shown) => Promise.resolve(title.at(seconds, shown));
    }
    const pictures = this.pages!(card, film);
    let left = card.frames;
    return async () => {
      const { value: image } = await pictures.next();
      if (image?.width !== film.width || image.height !== film.height)
        throw new RecordingError(
          `The card "${card.page}" did not fill the ${film.width}x${film.height} film.`,
        );
      // Lets the page end, so that its warnings are heard and its browser is free.
      if (--left === 0) await pictures.next();
      return asRaw(image);
    };
  }
}
