import type { Sound } from '../mocks/protocol.js';

/** What the page's media elements played. The page reports it tick by tick, and this joins the pieces. */
export class Soundtrack {
  readonly sounds: Sound[] = [];
  private growing: Sound[] = [];

  add(piece: Sound): void {
    const before = this.growing.find((sound) => continues(sound, piece));
    if (before) {
      before.until = piece.until;
      return;
    }
    this.growing = [...this.growing.filter(({ until }) => until >= piece.at - 1000), piece];
    this.sounds.push(piece);
  }
}

function continues(sound: Sound, piece: Sound): boolean {
  const reached = sound.from + ((sound.until - sound.at) / 1000) * sound.rate;
  const isAlike = (['url', 'rate', 'volume', 'preservesPitch'] as const).every(
    (key) => sound[key] === piece[key],
  );
  return isAlike && Math.abs(sound.until - piece.at) < 1e-3 && Math.abs(reached - piece.from) < 1e-4;
}
