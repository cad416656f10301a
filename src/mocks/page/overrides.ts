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

/** Styles an element through an animation that stands still. No attribute changes, and no transition starts. */
export class Override {
  private readonly effect: KeyframeEffect;
  private readonly animation: Animation;

  constructor(element: Element, pseudoElement: string | null = null) {
    this.effect = new KeyframeEffect(element, null, { duration: 1, fill: 'both', pseudoElement });
    this.animation = new Animation(this.effect, null);
    own.add(this.animation);
    setTime.call(this.animation, 0);
  }

  /** With no styles, the element shows its own. */
  set(styles?: Record<string, string>): this {
    this.effect.setKeyframes(styles ? [styles, styles] : null);
    return this;
  }

  remove(): void {
    cancel.call(this.animation);
  }
}
