import type { ElementName } from '../../mocks/protocol.js';
import { areaOf, grow, overlap, union, type Box } from '../../system/boxes.js';
import type { Documents } from '../document/documents.js';
import type { Finding } from '../document/twins.js';
import type { Region } from '../judge/judge.js';
import type { Side } from '../side.js';
import type { Cause } from '../types.js';

/** One region that differs, followed through consecutive frames. */
export interface Track {
  firstFrame: number;
  /** The region's box in each frame, starting at `firstFrame`. */
  boxes: Box[];
  element: ElementName | undefined;
  /** If the documents show it: what differs, and the path and label of the element in which it does. */
  blamed?: { cause: Cause; path: string; label: string };
  hasText: boolean;
  /** How many pixels differ, in all its frames together. */
  marked: number;
}

/** A region that moves up to this many pixels between frames keeps its track without an element look-up. */
const NEAR = 4;
/** Limits element look-ups in the page, so that many small regions, such as particles, stay cheap. */
const LOOKUPS = { atOnce: 48, perFrame: 3 };
const WHOLE_PAGE = /^(html|body)\b[^>]*$/;

/** Compares the sides' documents at the current frame, if they have any. */
type ReadDocuments = () => Promise<Documents | undefined>;

/** Groups each frame's regions into tracks: by their cause, or failing that by position or by the element there. */
export class RegionTracker {
  readonly tracks: Track[] = [];
  private open: Track[] = [];
  private lookupsLeft = LOOKUPS.atOnce;

  constructor(private readonly sides: Side[]) {}

  /** The sides must still be at frame `index`. */
  async add(index: number, regions: Region[], text: Box[], documents: ReadDocuments): Promise<void> {
    this.lookupsLeft = Math.min(LOOKUPS.atOnce, this.lookupsLeft + LOOKUPS.perFrame);
    for (const { box: region, marked } of regions.toSorted((one, other) => other.marked - one.marked)) {
      const finding = (await documents())?.explain(region);
      const track =
        this.open.find(({ blamed }) => finding && blamed?.path === finding.twin.any.path) ??
        this.trackNear(region, index, finding) ??
        (await this.trackOfElement(region, finding, index));
      const known = track.boxes[index - track.firstFrame];
      track.boxes[index - track.firstFrame] = known ? union(known, region) : region;
      track.marked += marked;
      track.hasText ||= text.some((box) => overlap(box, region));
    }
    this.open = this.open.filter((track) => lastFrameOf(track) === index);
  }

  private trackNear(region: Box, index: number, finding: Finding | undefined): Track | undefined {
    const before = (track: Track): Box | undefined => track.boxes[index - 1 - track.firstFrame];
    const near = this.open.filter((track) => before(track) && overlap(grow(before(track)!, NEAR), region));
    // A small difference inside the box of a large one gets a track of its own.
    const alike = near.filter((track) => isAlike(before(track)!, region) && mayShare(track, finding));
    return closest(alike, (track) => areaOf(union(before(track)!, region)) / areaOf(before(track)!));
  }

  private async trackOfElement(region: Box, finding: Finding | undefined, index: number): Promise<Track> {
    if (this.lookupsLeft < 1) {
      const nearest = closest(
        this.open,
        ({ boxes }) => areaOf(union(boxes.at(-1)!, region)) - areaOf(boxes.at(-1)!),
      );
      if (nearest) return nearest;
    }
    this.lookupsLeft--;
    const found = await Promise.all(this.sides.map(async (side) => side.elementAt?.(region)));
    const named = found.filter((each) => each !== undefined);
    const element = finding ? await this.nameOf(finding) : closest(named, ({ fit }) => -fit);
    const isPart = (name: ElementName | undefined): boolean => !!name && !WHOLE_PAGE.test(name.selector);
    const known = this.open.find((track) => {
      if (!mayShare(track, finding)) return false;
      const touches = overlap(grow(track.boxes.at(-1)!, NEAR), region) !== undefined;
      const is = ({ selector }: ElementName): boolean => selector === track.element?.selector;
      return isPart(element) ? is(element!) || (named.some(is) && touches && isPart(track.element)) : touches;
    });
    if (known) return known;
    const blamed = finding && {
      cause: finding.cause,
      path: finding.twin.any.path,
      label: finding.twin.any.label,
    };
    const track: Track = { firstFrame: index, boxes: [], element, blamed, hasText: false, marked: 0 };
    this.tracks.push(track);
    this.open.push(track);
    return track;
  }

  /** An element that only a baseline has is known by its label alone. */
  private async nameOf({ twin }: Finding): Promise<ElementName> {
    for (const side of [1, 0]) {
      const seen = twin.sides[side];
      const name = seen && (await this.sides[side]!.nameAt?.(seen.index));
      if (name) return name;
    }
    return { selector: twin.any.label };
  }
}

export function lastFrameOf({ firstFrame, boxes }: Track): number {
  return firstFrame + boxes.length - 1;
}

/** Another element's own style is another cause, however near. A box that differs may well have the track's cause. */
function mayShare({ blamed }: Track, finding: Finding | undefined): boolean {
  return !blamed || finding?.cause.kind !== 'style' || blamed.path === finding.twin.any.path;
}

function isAlike(one: Box, other: Box): boolean {
  return Math.max(areaOf(one), areaOf(other)) <= 2 * Math.min(areaOf(one), areaOf(other));
}

function closest<Item>(items: Item[], distanceOf: (item: Item) => number): Item | undefined {
  return items.toSorted((one, other) => distanceOf(one) - distanceOf(other))[0];
}
