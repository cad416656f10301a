export interface Card {
  title?: string;
  subtitle?: string;
  /** The user's own page, which is shown instead of the title. */
  page?: string;
  /** Seconds of the film. */
  duration: number;
}

/** One frame of a card. The frame's picture and its other cues are those of the page that follows the card. */
export interface CardCue extends Card {
  /** Counted from the card's start. */
  frame: number;
  frames: number;
  frameSeconds: number;
  /** The page comes next, and not another card or the film's end. */
  leadsToPage: boolean;
}

/**
 * Cards that have their place in the film, but whose frames are not yet given out. A card fades into the page's next
 * frame, so it waits for that. The page is thus never drawn or refreshed for a card's sake.
 */
export class WaitingCards {
  private readonly cards: Array<{ card: Card; first: number; frames: number }> = [];

  constructor(private readonly frameSeconds: number) {}

  get isEmpty(): boolean {
    return this.cards.length === 0;
  }

  add(card: Card, first: number, frames: number): void {
    if (frames > 0) this.cards.push({ card, first, frames });
  }

  /** The last card stays for this many more frames. */
  lengthen(frames: number): void {
    this.cards.at(-1)!.frames += frames;
  }

  /** Gives each frame's index in the film, and its cue. */
  *takeAll(pageFollows: boolean): Generator<[index: number, cue: CardCue]> {
    const cards = this.cards.splice(0);
    for (const [place, { card, first, frames }] of cards.entries()) {
      const leadsToPage = pageFollows && place === cards.length - 1;
      for (let frame = 0; frame < frames; frame++)
        yield [first + frame, { ...card, frame, frames, frameSeconds: this.frameSeconds, leadsToPage }];
    }
  }
}
