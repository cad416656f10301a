import type { Span } from './syntax.js';

interface Named {
  name: string;
  prefix: string;
  local: string;
  uri: string;
}

/** A copy of saxes's type. Its own declarations do not compile, which would break users of pagereel's types. */
export interface Tag extends Named {
  attributes: Record<string, Named & { value: string }>;
  ns: Record<string, string>;
  isSelfClosing: boolean;
}

/** An element, with the position of its start tag. */
export interface Element extends Span {
  tag: Tag;
  parent: Element | undefined;
}
