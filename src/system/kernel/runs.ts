// A packed picture is a series of 32-bit words. Each gives a count of pixels and, in its low two bits, their kind.
/** These pixels follow as they are. */
const NEW: u32 = 0;
const AS_LEFT: u32 = 1;
const AS_ABOVE: u32 = 2;
const SHORTEST_RUN: usize = 12;

/** Packs the pixels from `start` to `end` into `packed`, which needs a word more than they. Returns where that ends. */
export function pack(start: usize, end: usize, rowBytes: usize, packed: usize): usize {
  let newFrom = start;
  for (let at = start + 4; at < end;) {
    const above: usize = at - start < rowBytes ? 0 : runAt(at, end, rowBytes);
    const left = runAt(at, end, 4);
    const run = max(above, left);
    if (run < SHORTEST_RUN) {
      at += 4;
      continue;
    }
    packed = packNew(newFrom, at, packed);
    store<u32>(packed, u32(run) | (run == left ? AS_LEFT : AS_ABOVE));
    packed += 4;
    newFrom = at += run;
  }
  return packNew(newFrom, end, packed);
}

export function unpack(packed: usize, end: usize, rowBytes: usize, at: usize): void {
  while (packed < end) {
    const kind = load<u32>(packed) & 3;
    const stop = at + (load<u32>(packed) & ~3);
    packed += 4;
    if (kind == NEW) for (; at < stop; at += 4, packed += 4) store<u32>(at, load<u32>(packed));
    const back: usize = kind == AS_LEFT ? 4 : rowBytes;
    // The next run overwrites what this stores beyond its end.
    if (kind == AS_LEFT) for (; at < stop; at += 16) v128.store(at, v128.load32_splat(at - 4));
    else if (back >= 16) for (; at < stop; at += 16) v128.store(at, v128.load(at - back));
    else for (; at < stop; at += 4) store<u32>(at, load<u32>(at - back));
    at = stop;
  }
}

/** How many bytes from `at` on are whole pixels that equal those `back` bytes before them. */
function runAt(at: usize, end: usize, back: usize): usize {
  let next = at;
  while (next + 16 <= end && !v128.any_true(v128.xor(v128.load(next), v128.load(next - back)))) next += 16;
  while (next < end && load<u32>(next) == load<u32>(next - back)) next += 4;
  return next - at;
}

function packNew(from: usize, to: usize, packed: usize): usize {
  if (from == to) return packed;
  store<u32>(packed, u32(to - from) | NEW);
  memory.copy(packed + 4, from, to - from);
  return packed + 4 + to - from;
}
