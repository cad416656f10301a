/** Formats a size in the decimal units of `--max-size`, as in "4.99 MB". */
export function describeSize(bytes: number): string {
  const [unit, size] = bytes >= 1e6 ? (['MB', 1e6] as const) : (['kB', 1e3] as const);
  return `${Number((bytes / size).toPrecision(3))} ${unit}`;
}
