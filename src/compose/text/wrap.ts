/** Breaks text into as few lines as fit `room`, of about equal width. */
export function wrap(text: string, room: number, widthOf: (text: string) => number): string[] {
  const space = widthOf(' ');
  return text.split('\n').flatMap((paragraph) => {
    const words = paragraph
      .split(/ +/)
      .flatMap((word) => (widthOf(word) > room ? partsOf(word, room, widthOf) : word))
      .map((word) => ({ word, width: widthOf(word) }));
    const fill = (limit: number): string[] => {
      const lines: string[] = [];
      let used = Infinity;
      for (const { word, width } of words) {
        const fits = used + space + width <= limit;
        lines.push(fits ? `${lines.pop()} ${word}` : word);
        used = fits ? used + space + width : width;
      }
      return lines;
    };
    const { length } = fill(room);
    let limit = room;
    while (length > 1 && limit > room / 2 && fill(limit * 0.96).length === length) limit *= 0.96;
    return fill(limit);
  });
}

function partsOf(word: string, room: number, widthOf: (text: string) => number): string[] {
  const parts = [''];
  for (const { segment } of new Intl.Segmenter().segment(word)) {
    if (parts.at(-1) !== '' && widthOf(parts.at(-1) + segment) > room) parts.push(segment);
    else parts[parts.length - 1] += segment;
  }
  return parts;
}
