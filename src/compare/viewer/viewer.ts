import type { Box } from '../../mocks/protocol.js';
import type { ViewedPair, ViewerData } from './data.js';
import { FrameCanvas } from './frame-canvas.js';
import { partAround } from './zoom.js';

/** A picture narrower than this many pixels is enlarged without smoothing. */
const SMALL = 400;
/** A zoomed part is drawn at least this wide, so that its outlines stay thin. */
const ZOOMED_WIDTH = 800;

export function byId<Found extends Element = HTMLInputElement>(id: string): Found {
  return document.querySelector<Found>(`#${id}`)!;
}

/** Holds and draws the report page's current frame, pair and view. */
export class Viewer {
  index = 0;
  readonly last: number;
  private canvases: FrameCanvas[] = [];
  private pair!: ViewedPair;
  private readonly display = byId<HTMLElement>('display');
  /** The difference that is zoomed to. */
  private focus: Box | undefined;
  private isLoading = false;
  private player: number | undefined;

  constructor(private readonly data: ViewerData) {
    this.last = data.pairs[0]!.differences.length - 1;
    this.setPair(document.querySelector<HTMLElement>('[data-sides]')?.dataset.sides ?? data.pairs[0]!.key);
  }

  /** Takes effect with the next `seek`. */
  setPair(key: string): void {
    const { data } = this;
    if (this.pair?.key === key) return;
    const { stores } = (this.pair = data.pairs.find((each) => each.key === key)!);
    const { size } = stores[2]!;
    for (const button of document.querySelectorAll<HTMLElement>('[data-pair]')) {
      button.setAttribute('aria-pressed', String(button.dataset.pair === key));
      if (button.dataset.pair === key)
        byId('names').replaceChildren(...Array.from(button.children, (name) => name.cloneNode(true)));
    }
    for (const [place, id] of ['a', 'b'].entries())
      byId(id).setAttribute('aria-label', byId('names').children[place]!.textContent);
    this.canvases = ['a', 'b', 'marks'].map(
      (id, place) => new FrameCanvas(byId<HTMLCanvasElement>(id), stores[place]!, data.pictures, size),
    );
    document.body.style.setProperty('--frames', String(this.last + 1));
    this.display.classList.toggle('small', size.width < SMALL);
  }

  seek(index: number): void {
    if (this.player !== undefined) this.togglePlaying();
    this.goTo(index);
  }

  /** Zooms to a difference, or at the actual size scrolls to it. Without one, shows the whole frame. */
  showRegion(region: Box | undefined): void {
    this.focus = region;
    this.redraw();
    if (!region) return;
    const scroller = byId<HTMLElement>('scroller');
    const [left, top] = [region.x + region.width / 2, region.y + region.height / 2];
    scroller.scrollTo(left - scroller.clientWidth / 2, top - scroller.clientHeight / 2);
    this.display.scrollIntoView({ block: 'nearest' });
  }

  /** Goes to the largest difference of a frame, between whichever two sides have it. */
  showLargestIn(index: number): void {
    const [pair] = this.data.pairs.toSorted(
      (one, other) => other.differences[index]! - one.differences[index]!,
    );
    const regions = pair!.regions[index] ?? [];
    this.setPair(pair!.key);
    this.seek(index);
    this.showRegion(regions.toSorted((one, other) => other.width * other.height - one.width * one.height)[0]);
  }

  togglePlaying(): void {
    const step = (): unknown => this.isLoading || this.goTo(this.index === this.last ? 0 : this.index + 1);
    clearInterval(this.player);
    this.player = this.player === undefined ? setInterval(step, 1000 / this.data.fps) : undefined;
    byId('play').textContent = this.player === undefined ? 'Play' : 'Pause';
  }

  setView(view: string): void {
    this.display.dataset.view = view;
    for (const button of document.querySelectorAll<HTMLElement>('button[data-view]'))
      button.setAttribute('aria-pressed', String(button.dataset.view === view));
    this.redraw();
  }

  redraw(): void {
    this.display.classList.toggle('actual', byId('actual').checked);
    const { width, height } = this.part;
    for (const [name, value] of Object.entries({ width, height }))
      document.body.style.setProperty(`--${name}`, String(value));
    byId('whole').disabled = !this.isZoomed;
    this.display.style.setProperty('--wipe', `${byId('wipe').value}%`);
    if (!this.isLoading) void this.draw();
  }

  /** The part of the frame that is shown. */
  private get part(): Box {
    const { size } = this.pair.stores[2]!;
    return this.focus && !byId('actual').checked ? partAround(this.focus, size) : { x: 0, y: 0, ...size };
  }

  private get isZoomed(): boolean {
    const [{ width, height }, { size }] = [this.part, this.pair.stores[2]!];
    return width < size.width || height < size.height;
  }

  private goTo(wanted: number): void {
    const index = (this.index = Math.min(Math.max(wanted, 0), this.last));
    const position = `Frame ${index} · ${(index / this.data.fps).toFixed(3)} s · ${this.verdictOn(index)}`;
    byId('position').textContent = position;
    byId('scrubber').value = String(index);
    byId('scrubber').setAttribute('aria-valuetext', position);
    byId('cursor').setAttribute('x', String(index));
    for (const row of document.querySelectorAll<HTMLElement>('[data-from]'))
      row.setAttribute(
        'aria-current',
        String(Number(row.dataset.from) <= index && index <= Number(row.dataset.to)),
      );
    this.redraw();
  }

  private verdictOn(index: number): string {
    const percent = 100 * this.pair.differences[index]!;
    if (!this.pair.regions[index]) return 'only one side has this frame';
    return percent === 0 ? 'no difference' : `${Number(percent.toPrecision(2))}% of the pixels differ`;
  }

  private async draw(): Promise<void> {
    const { index, pair } = this;
    this.isLoading = true;
    const loads = await Promise.allSettled(this.canvases.map((canvas) => canvas.load(index)));
    this.isLoading = false;
    byId('missing').hidden = loads.every(({ status }) => status === 'fulfilled');
    const outlines = [
      { boxes: pair.ignored[index] ?? [], colour: '#7d8597', isDashed: true },
      { boxes: pair.regions[index] ?? [], colour: '#ff146e', isDashed: false },
    ];
    const { part } = this;
    const factor = this.isZoomed ? Math.ceil(ZOOMED_WIDTH / Math.max(part.width, part.height)) : 1;
    for (const canvas of this.canvases) canvas.show(byId('outlines').checked ? outlines : [], part, factor);
    this.display.dataset.part = [part.x, part.y, part.width, part.height].join();
    this.display.dataset.frame = String(index);
    if (index !== this.index || pair !== this.pair) await this.draw();
  }
}
