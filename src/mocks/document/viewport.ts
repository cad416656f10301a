import type { Clock } from '../clock/clock.js';
import type { Box, Located } from '../protocol.js';

/** Converts the page's CSS pixels to the screen's. They differ on a phone that shrinks a wide page to fit. */
export function boxOnScreen({ x, y, width, height }: Box): Box {
  const { scale = 1, offsetLeft = 0, offsetTop = 0 } = window === top ? (visualViewport ?? {}) : {};
  return {
    x: (x - offsetLeft) * scale,
    y: (y - offsetTop) * scale,
    width: width * scale,
    height: height * scale,
  };
}

export function onScreen<Result extends { state: string }>(result: Result): Result {
  if (result.state !== 'visible') return result;
  const { box, point, group } = result as unknown as Located & { state: 'visible'; group?: Box };
  const { x, y } = boxOnScreen({ ...box, ...point });
  return { ...result, box: boxOnScreen(box), point: { x, y }, group: group && boxOnScreen(group) };
}

export function warnOfIgnoredViewport(clock: Clock): void {
  let isChecked = false;
  clock.add({
    layout(shown) {
      if (isChecked || !shown || document.contentType === 'image/svg+xml') return;
      isChecked = true;
      const content = document.querySelector('meta[name=viewport i]')?.getAttribute('content') ?? '';
      if (!/width\s*=\s*device-width|^(?!.*width).*initial-scale\s*=\s*1(\.0*)?\b/i.test(content))
        clock.warn(
          'viewport-ignored',
          'A phone would lay this page out wider and shrink it, because its viewport is not width=device-width. Firefox cannot emulate that. Use --browser chrome.',
        );
    },
  });
}
