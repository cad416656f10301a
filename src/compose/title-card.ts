import sharp from 'sharp';
import { coloursOf, USUAL_BACKDROP } from '../options/frame-style.js';
import type { Card } from '../play/cues/cards.js';
import { areaOf, type Size } from '../system/boxes.js';
import { rawImage, type Image } from '../system/images.js';
import { blendOver, copyOf } from './blend.js';
import type { LoadedLooks } from './looks.js';
import type { Layer } from './patches.js';
import { hexOf, svgOf } from './text/sprite.js';
import { fillOf } from './window-frame.js';

/** Each line rises into place in this time, the subtitle a little after the title. */
const [RISE_SECONDS, SUBTITLE_DELAY] = [0.6, 0.12];
const SUBTITLE = { size: 0.4, opacity: 0.78 };
/** Above this brightness, of 255, a background gets dark text. */
const LIGHT = 165;

/** A card's title and subtitle on the theme's background. */
export class TitleCard {
  private atRest: Image | undefined;

  /** `scale` is the film's pixels per CSS pixel. */
  static async open(
    { title = '', subtitle }: Card,
    looks: LoadedLooks,
    film: Size,
    scale: number,
  ): Promise<TitleCard> {
    const {
      size: given,
      color,
      background = looks.frame?.background ?? USUAL_BACKDROP,
    } = looks.theme.card ?? {};
    const size = given ? given * scale : Math.max(12, Math.sqrt(areaOf(film)) / 13);
    const colours = coloursOf(background);
    const brightness = colours.reduce(
      (sum, each) => sum + 0.3 * each.red + 0.59 * each.green + 0.11 * each.blue,
      0,
    );
    const ink = hexOf(color, brightness / colours.length > LIGHT ? '#111827' : '#ffffff');
    const draw = async (text: string, share: number, room: number): Promise<Image> => {
      const sprite = await looks.font(text, ink, size * share, {
        width: film.width * 0.84,
        height: film.height * room,
      });
      return rawImage(sharp(sprite.png));
    };
    const images = [
      await draw(title, 1, 0.5),
      ...(subtitle?.trim() ? [await draw(subtitle, SUBTITLE.size, 0.25)] : []),
    ];
    const gap = Math.round(size * 0.12);
    let y = Math.round((film.height + gap - images.reduce((sum, { height }) => sum + height + gap, 0)) / 2);
    const lines = images.map((image) => {
      const line = { image, x: Math.round((film.width - image.width) / 2), y };
      y += image.height + gap;
      return line;
    });
    return new TitleCard(await rawImage(sharp(svgOf(film, fillOf(background, film)))), lines, size * 0.3);
  }

  private constructor(
    private readonly background: Image,
    private readonly lines: Layer[],
    private readonly rise: number,
  ) {}

  /** `shown` is the opacity of the lines. The image is the same object for as long as they rest. */
  at(seconds: number, shown: number): Image {
    const isAtRest = seconds >= RISE_SECONDS + SUBTITLE_DELAY && shown === 1;
    if (isAtRest && this.atRest) return this.atRest;
    const image = copyOf(this.background);
    for (const [index, line] of this.lines.entries()) {
      const left = Math.min(1, Math.max(0, 1 - (seconds - index * SUBTITLE_DELAY) / RISE_SECONDS)) ** 3;
      const opacity = shown * (1 - left) * (index > 0 ? SUBTITLE.opacity : 1);
      blendOver({ image, x: 0, y: 0 }, { ...line, y: line.y + Math.round(left * this.rise) }, opacity);
    }
    return isAtRest ? (this.atRest = image) : image;
  }
}
