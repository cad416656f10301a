// Runs first in each document. It tells when Chrome has put the page on the display, and adds nothing to the page.

interface Benchmarking {
  /** Asks for a frame, and calls back when that is on the screen or has turned out to change nothing. */
  addSwapCompletionEventListener(listener: () => void): void;
  setNeedsDisplayOnAllLayers(): void;
}

const nextFrame = requestAnimationFrame.bind(self);
const RealPromise = Promise;
const { chrome } = self as unknown as { chrome: { gpuBenchmarking?: Benchmarking } };

// Chrome adds it after this script. The page must not get it.
let tools = chrome.gpuBenchmarking;
Object.defineProperty(chrome, 'gpuBenchmarking', {
  get: () => undefined,
  set: (given: Benchmarking) => (tools ??= given),
  enumerable: false,
  configurable: false,
});

let [commands, framesUnderWay, isWatching, expectsInput] = [0, 0, false, false];
let onAllShown: (() => void) | undefined;

function followFrame(): void {
  framesUnderWay++;
  tools!.addSwapCompletionEventListener(() => --framesUnderWay === 0 && onAllShown?.());
}

/** A frame that changes nothing is reported at once, even while the one before is under way. So each is followed. */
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
  /** Input causes frames between two commands. */
  expectInput(): void {
    expectsInput = true;
    if (!isWatching) watchFrames();
  },
  shown: (drawsAll: boolean): Promise<void> =>
    new RealPromise((resolve) => {
      onAllShown = resolve;
      if (drawsAll) tools!.setNeedsDisplayOnAllLayers();
      followFrame();
    }),
};

if (self === top) Object.defineProperty(self, Symbol.for('pagereel.presentation'), { value: presentation });

export {};
