/** The elements that are drawn around this one, from the nearest on, through slots and shadow roots. */
export function ancestorsOf(element: Element): Element[] {
  const parent = element.assignedSlot ?? element.parentElement ?? (element.getRootNode() as ShadowRoot).host;
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}
