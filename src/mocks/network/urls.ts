export function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}

/** A URL without its query, which may hold secrets and changes between polls. */
export function endpointOf(url: string): string {
  return absolute(url).replace(/\?.*/s, '').slice(0, 200);
}

export function absolute(url: string): string {
  return withoutFragment(URL.parse(url, self.document?.baseURI ?? location.href)?.href ?? url);
}
