import { patchMethod } from '../patch.js';

const setTime = Object.getOwnPropertyDescriptor(Animation.prototype, 'currentTime')!.set!;
const { cancel } = Animation.prototype;
const own = new WeakSet<Animation>();

/** Keeps overrides out of the lists of animations that the page can ask for. */
export function hideOverrides(): void {
  for (const { prototype } of [Document, ShadowRoot, Element]) {
    patchMethod(prototype as Element, 'getAnimations', (_owner, original, options) =>
      original(options).filter((animation) => !own.has(animation)),
    );
  }
}

/** Styles an element by way of a motionless animation, so that no attribute changes and no transition starts. */
export class Override {
  private readonly effect: KeyframeEffect;
  private readonly animation: Animation;
  private styles: Record<string, string> = {};

  constructor(
    private readonly element: Element,
    pseudoElement: string | null = null,
  ) {
    this.effect = new KeyframeEffect(element, null, { duration: 1, fill: 'both', pseudoElement });
    this.animation = new Animation(this.effect, null);
    own.add(this.animation);
    setTime.call(this.animation, 0);
  }

  set(styles: Record<string, string>): this {
    const names = Object.keys({ ...styles, ...this.styles });
    if (names.some((name) => styles[name] !== this.styles[name])) this.effect.setKeyframes([styles, styles]);
    this.styles = styles;
    this.effect.target = this.element;
    return this;
  }

  /** Lets the element's own styles show until the next `set`. */
  lift(): void {
    this.effect.target = null;
  }

  /** Undoes `remove`. */
  restart(): void {
    setTime.call(this.animation, 0);
  }

  remove(): void {
    cancel.call(this.animation);
  }
}
