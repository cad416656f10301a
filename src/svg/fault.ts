/** Something wrong with the file. `readSvg` adds the file's name. */
export class SvgFault extends Error {
  constructor(
    cause: string,
    readonly line?: number,
  ) {
    super(cause);
  }
}

export function lineAt(text: string, index: number): number {
  const lineBreak = /\r\n?|\n/g;
  let line = 1;
  while (lineBreak.test(text) && lineBreak.lastIndex <= index) line++;
  return line;
}

/** Shortens text from the file and removes control characters, for use in a message. */
export function excerpt(text: string): string {
  return text.slice(0, 60).replace(/\p{Cc}/gu, ' ') + (text.length > 60 ? '…' : '');
}
