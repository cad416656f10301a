import type { Span } from './syntax.js';

interface Named {
  name: string;
  prefix: string;
  local: string;
  uri: string;
}

/** Declared here because saxes's own types do not compile, which users of the package's types would see. */
export interface Tag extends Named {
  attributes: Record<string, Named & { value: string }>;
  ns: Record<string, string>;
  isSelfClosing: boolean;
}

/** An element, and where its start tag is. */
export interface Element extends Span {
  tag: Tag;
  parent: Element | undefined;
}
