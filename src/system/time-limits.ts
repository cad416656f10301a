/**
 * Every limit that follows from `--timeout`, as a multiple of it. Waits inside the page run out before the call that
 * contains them, so that a slow resource gives a warning with its name and not a failed run.
 */
const MULTIPLES = {
  /** One call to the page, such as a tick or a screenshot, and one wait for a step's target. */
  call: 1,
  /** One load, from its own start. */
  load: 1,
  /** A call that waits for a load, from that load's start. The page needs time to go on after the load is given up. */
  callWithLoad: 1.6,
  /** A load that starts at the same page time at which another load ran out. */
  loadAfterFailure: 1 / 6,
  /** A request with no answer yet is taken for a long poll, just before its load runs out. */
  unanswered: 0.9,
  /** Requests that follow each other to one address at one page time are taken for a long poll. */
  pollChain: 1 / 4,
  /** With `--streams instant`, a stream that has not ended by then plays at its own pace. */
  instantStream: 1 / 3,
  /** Work that holds the clock and is not a load, such as decoding an image. */
  hold: 1 / 3,
  /** Slower work is delivered out of order, so that it cannot block later requests. */
  inOrder: 1 / 6,
  /** How often a busy frame or worker tells the top document that it is still working. */
  heartbeat: 1 / 6,
  /** How long a frame or worker may send nothing, as a worker does while its script loads. */
  silence: 0.9,
  /** Making a copy of a video that is quick to seek in. The page's request for the video waits meanwhile. */
  videoCopy: 1 / 2,
  /** A voice that speaks one line. It may first have to load a large model. */
  spokenLine: 10,
};

/** In milliseconds of real time. */
export type TimeLimits = Record<`${keyof typeof MULTIPLES}Ms`, number>;

export function timeLimitsFor(timeoutSeconds: number): TimeLimits {
  const limits = Object.entries(MULTIPLES).map(([name, times]) => [
    `${name}Ms`,
    times * timeoutSeconds * 1000,
  ]);
  return Object.fromEntries(limits) as TimeLimits;
}
