import type { Span } from './syntax.js';

/** What is used of saxes's type. Its own declarations do not compile, which would break users of pagereel's types. */
interface Tag {
  name: string;
  prefix: string;
  local: string;
  attributes: Record<string, { value: string }>;
  ns: Record<string, string>;
  isSelfClosing: boolean;
}

/** An element, with the position of its start tag. */
export interface Element extends Span {
  tag: Tag;
  parent: Element | undefined;
}

export function attributeOf({ tag }: Element, name: string): string | undefined {
  return tag.attributes[name]?.value;
}
