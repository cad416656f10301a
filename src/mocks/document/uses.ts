/** The elements of this document that a `<use>` shows copies of, directly or through other uses. */
export function originalsOf(use: SVGUseElement, found = new Set<Element>()): Set<Element> {
  const [, id] = /^#(.+)/.exec(use.href.baseVal.trim()) ?? [];
  const target = id && (use.getRootNode() as Document | ShadowRoot).getElementById?.(id);
  if (!target || found.has(target)) return found;
  const elements = [target, ...target.querySelectorAll('*')];
  const inner = elements.filter((element) => element instanceof SVGUseElement && !found.has(element));
  for (const element of elements) found.add(element);
  for (const each of inner) originalsOf(each as SVGUseElement, found);
  return found;
}
