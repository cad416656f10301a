import picomatch from 'picomatch';

/**
 * `*` matches within a path segment and `**` across segments. The scheme, the origin and the query may be left out. A
 * glob with no slash also matches the file name or the host.
 */
export function urlMatcher(glob: string): (url: URL) => boolean {
  const literal = glob.replace(/[?()[\]|+]/g, '\\$&').replace(/(?<!\/|^)\*\*$/, '*{,/**}');
  const matches = picomatch(literal, { dot: true, nonegate: true, noextglob: true, windows: false });
  return ({ origin, host, hostname, pathname, search }) => {
    const starts = [origin, host, ''].map((start) => start + pathname);
    if (!glob.includes('/')) starts.push(pathname.slice(pathname.lastIndexOf('/') + 1), hostname, host);
    return starts.some((start) => matches(start) || matches(start + search) || matches(decoded(start)));
  };
}

function decoded(text: string): string {
  try {
    return decodeURI(text);
  } catch {
    return text;
  }
}
