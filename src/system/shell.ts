/** One word of a command that is shown to the user, such that pasting it into their shell gives this word. */
export function shellWord(word: string, platform = process.platform): string {
  const isWindows = platform === 'win32';
  if ((isWindows ? /^[\w./\\:=+-]+$/ : /^(?!=)[\w./:=+,@%-]+$/).test(word)) return word;
  // Double quotes are the only kind that cmd.exe knows. PowerShell and POSIX shells expand some characters in them.
  if (!(isWindows ? /["$`]/ : /["$`\\!]/).test(word)) return `"${word}"`;
  return `'${word.replaceAll("'", isWindows ? "''" : `'\\''`)}'`;
}

/** As `shellWord`, for a path, which must not be taken for a flag. */
export function shellPath(path: string): string {
  return shellWord(path.replace(/^-/, './-'));
}
