import sharp from 'sharp';
import type { View } from '../play/capture.js';
import type { Point, Box } from '../system/boxes.js';
import { rawImage, type Image } from '../system/images.js';
import { copyOf } from './blend.js';
import { usualSizeOn } from './captions-below.js';
import { cursorScale } from './cursors.js';
import type { LoadedLooks } from './looks.js';
import type { Cues } from '../play/cues/overlay.js';
import { boxOf, type Layer } from './patches.js';
import { boxAt, chooseSpot, homeSpot, type Obstacle, type Spot } from './placement.js';
import { drawCaption, drawKeys, type PlateStyle } from './plates.js';

const FADE_IN_SECONDS = 0.2;
/** How far the cursor reaches from its point, and the room that a target keeps around it, in CSS pixels. */
const [POINTER_REACH, TARGET_MARGIN] = [24, 8];
const PATH_POINTS = [0.2, 0.4, 0.6, 0.8];
const COSTS = { pointer: 4, target: 2, label: 1 };

interface Label {
  /** What it shows. */
  key: string;
  image: Image;
  spot: Spot;
  /** When it last moved out of the way, in seconds. Undefined until it has been shown. */
  movedAt?: number;
}

/** A caption that stands over the page. */
export interface Caption {
  text: string;
  position: 'top' | 'bottom';
}

interface InTheWay {
  obstacles: Obstacle[];
  /** Where the pointer will pass. */
  path: Box[];
}

/** The caption and the key caps. Each keeps its place until the pointer or a target needs it. */
export class Labels {
  private caption: Label | undefined;
  private keys: Label | undefined;

  constructor(
    private readonly looks: LoadedLooks,
    /** The part of the output that shows the page, and its pixels per CSS pixel without a zoom. */
    private readonly page: Box,
    private readonly scale: number,
  ) {}

  /** A layer's image is the same object for as long as it looks the same. */
  async layers(cues: Cues, shown: Caption | undefined, view: View): Promise<Layer[]> {
    await this.redraw(cues, shown);
    const { page, caption, keys } = this;
    const gap = Math.round(page.height / 20);
    const side = Math.round(Math.min(gap, page.width / 20));
    const room = {
      x: page.x + side,
      y: page.y + gap,
      width: page.width - 2 * side,
      height: page.height - 2 * gap,
    };
    if (!caption && !keys) return [];
    const inTheWay = this.inTheWay(cues, view);
    // On a canvas, a caption stays where it first stood.
    const avoided =
      this.looks.canvas && caption?.movedAt !== undefined ? { obstacles: [], path: [] } : inTheWay;
    const layers = caption ? [this.place(caption, shown!.position, room, avoided, cues.seconds)] : [];
    if (!keys) return layers;
    // The keys go above a caption that is at the bottom.
    const height = room.height - (caption?.spot.y === 1 ? caption.image.height : 0);
    inTheWay.obstacles.push(...layers.map((layer) => ({ ...boxOf(layer), cost: COSTS.label })));
    return [
      ...layers,
      this.place(keys, 'bottom', { ...room, height }, inTheWay, cues.seconds, cues.keys.opacity),
    ];
  }

  private async redraw({ keys: { groups } }: Cues, caption: Caption | undefined): Promise<void> {
    const { looks, page: picture, scale } = this;
    const onCanvas = looks.canvas && { usualSize: usualSizeOn(looks.canvas), hasRim: true };
    const style = (own: object | undefined): PlateStyle => ({
      ...own,
      ...onCanvas,
      font: looks.font,
      picture,
      scale,
    });
    const renewed = async (
      old: Label | undefined,
      shown: object,
      spot: Spot,
      draw: () => Promise<Buffer>,
    ): Promise<Label> => {
      const key = JSON.stringify(shown);
      return old?.key === key ? old : { key, image: await rawImage(sharp(await draw())), spot };
    };
    this.caption =
      caption &&
      (await renewed(this.caption, caption, homeSpot(caption.position), () =>
        drawCaption(caption.text, style(looks.theme.caption)),
      ));
    this.keys =
      groups.length === 0
        ? undefined
        : await renewed(this.keys, groups, this.keys?.spot ?? homeSpot('bottom'), () =>
            drawKeys(groups, style(looks.theme.keys)),
          );
  }

  private place(
    label: Label,
    side: 'top' | 'bottom',
    room: Box,
    { obstacles, path }: InTheWay,
    seconds: number,
    opacity = 1,
  ): Layer {
    const spot = chooseSpot(label.spot, homeSpot(side), label.image, room, obstacles, path);
    label.movedAt = label.movedAt === undefined ? -Infinity : spot === label.spot ? label.movedAt : seconds;
    label.spot = spot;
    const { x, y } = boxAt(spot, label.image, room);
    return {
      image: faded(label.image, Math.min(opacity, 0.25 + (seconds - label.movedAt) / FADE_IN_SECONDS)),
      x,
      y,
    };
  }

  private inTheWay(cues: Cues, view: View): InTheWay {
    const { looks, page } = this;
    const { pointer, goal = pointer, target, highlight } = cues;
    if (!looks.followsPointer) return { obstacles: [], path: [] };
    const inOutput = ({ x, y, width, height }: Box, margin: number): Box => ({
      x: page.x + (x - margin - view.x) * view.scale,
      y: page.y + (y - margin - view.y) * view.scale,
      width: (width + 2 * margin) * view.scale,
      height: (height + 2 * margin) * view.scale,
    });
    const around = (point: Point): Box =>
      inOutput({ ...point, width: 0, height: 0 }, POINTER_REACH * cursorScale(looks));
    const hasPointer = looks.cursor === true || cues.hasPointed;
    return {
      obstacles: [
        ...(hasPointer ? [pointer, goal] : []).map((point) => ({ ...around(point), cost: COSTS.pointer })),
        ...[target, highlight?.box].flatMap((box) =>
          box ? { ...inOutput(box, TARGET_MARGIN), cost: COSTS.target } : [],
        ),
      ],
      path: PATH_POINTS.map((share) =>
        around({ x: pointer.x + (goal.x - pointer.x) * share, y: pointer.y + (goal.y - pointer.y) * share }),
      ),
    };
  }
}

function faded(source: Image, opacity: number): Image {
  if (opacity >= 1) return source;
  const image = copyOf(source);
  const pixels = image.data;
  for (let alpha = 3; alpha < pixels.length; alpha += 4) pixels[alpha]! *= opacity;
  return image;
}
