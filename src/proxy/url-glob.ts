import picomatch from 'picomatch';

/**
 * `*` stays within a path segment and `**` crosses them. The scheme, the origin and the query may
 * be left out, and a glob with no slash is also tried on the file name and on the host.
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
