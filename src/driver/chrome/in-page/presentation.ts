// Runs first in each document. It tells when Chrome has put the page on the display, and adds nothing to the page.

interface Benchmarking {
  /** Asks for a frame, and calls back when the frame is on the screen or has turned out to change nothing. */
  addSwapCompletionEventListener(listener: () => void): void;
  setNeedsDisplayOnAllLayers(): void;
}

const nextFrame = requestAnimationFrame.bind(self);
const RealPromise = Promise;
const { chrome = {} } = self as unknown as { chrome?: { gpuBenchmarking?: Benchmarking } };

// Chrome may add gpuBenchmarking after this script has run. Catch it then, and hide it from the page.
let tools = chrome.gpuBenchmarking;
Object.defineProperty(chrome, 'gpuBenchmarking', {
  get: () => undefined,
  set: (given: Benchmarking) => (tools ??= given),
  enumerable: false,
  configurable: false,
});

let [commands, framesUnderWay, isWatching, expectsInput] = [0, 0, false, false];
let onAllShown: (() => void) | undefined;

/** These are no standard, and a later Chrome may drop them. */
function isUsable(): boolean {
  return Boolean(tools && 'addSwapCompletionEventListener' in tools && 'setNeedsDisplayOnAllLayers' in tools);
}

function followFrame(): void {
  if (!isUsable()) return;
  framesUnderWay++;
  tools!.addSwapCompletionEventListener(() => --framesUnderWay === 0 && onAllShown?.());
}

/** Counts every frame, because Chrome reports an unchanged frame at once, even while the frame before is still being drawn. */
function watchFrames(): void {
  isWatching = true;
  nextFrame(() => {
    followFrame();
    isWatching = false;
    if (commands > 0 || expectsInput) watchFrames();
  });
}

const presentation = {
  async during(command: () => unknown): Promise<unknown> {
    commands++;
    expectsInput = false;
    if (!isWatching) watchFrames();
    try {
      return await command();
    } finally {
      commands--;
    }
  },
  /** Keeps counting frames until the next command, because input causes frames too. */
  expectInput(): void {
    expectsInput = true;
    if (!isWatching) watchFrames();
  },
  shown: (drawsAll: boolean): Promise<void> =>
    new RealPromise((resolve) => {
      if (!isUsable()) throw new Error('gpuBenchmarking is missing');
      onAllShown = resolve;
      if (drawsAll) tools!.setNeedsDisplayOnAllLayers();
      followFrame();
    }),
};

if (self === top) Object.defineProperty(self, Symbol.for('pagereel.presentation'), { value: presentation });

export {};
