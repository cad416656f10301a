import { attributeOf, type Element } from './element.js';

const COMMENT = /\/\*[^]*?(?:\*\/|$)/g;
const SIMPLE_SELECTOR = /^(?:svg|\*)?(?::root|[#.][\w-]+)*$/;
const INLINE = 1e6;
const IMPORTANT = 1e7;

/** The root element's CSS properties, from its `style` and from top-level rules that match by name, id or class. */
export function styleOfRoot(root: Element, styleSheet: string): Map<string, string> {
  const blocks = [...rulesOf(styleSheet.replace(COMMENT, ''))].flatMap(({ selectors, body }) =>
    selectors.split(',').flatMap((selector) => {
      const weight = specificity(selector.trim(), root);
      return weight === undefined ? [] : [{ weight, body }];
    }),
  );
  blocks.push({ weight: INLINE, body: attributeOf(root, 'style')?.replace(COMMENT, '') ?? '' });

  const declarations = blocks.flatMap(({ weight, body }) =>
    body.split(';').map((declaration) => {
      const [property = '', value = '', priority] = declaration
        .toLowerCase()
        .split(/[:!]/)
        .map((part) => part.trim());
      return { property, value, weight: weight + (priority === 'important' ? IMPORTANT : 0) };
    }),
  );
  declarations.sort((a, b) => a.weight - b.weight);
  return new Map(declarations.map(({ property, value }) => [property, value]));
}

/** Skips rules that contain other rules, such as `@media` and `@keyframes`. */
function* rulesOf(css: string): Generator<{ selectors: string; body: string }> {
  let [depth, ruleStart, bodyStart] = [0, 0, 0];
  for (const { 0: mark, index } of css.matchAll(/"[^"\n]*"|'[^'\n]*'|[{};]/g)) {
    if (mark === '{' && depth++ === 0) bodyStart = index + 1;
    if (mark === '}' && depth > 0 && --depth === 0) {
      const body = css.slice(bodyStart, index);
      if (!body.includes('{')) yield { selectors: css.slice(ruleStart, bodyStart - 1), body };
    }
    if (depth === 0 && (mark === '}' || mark === ';')) ruleStart = index + 1;
  }
}

/** Undefined for a selector that does not match the root. */
function specificity(selector: string, root: Element): number | undefined {
  if (selector === '' || !SIMPLE_SELECTOR.test(selector)) return undefined;
  const classes = attributeOf(root, 'class')?.split(/\s+/) ?? [];
  const matching = [':root', `#${attributeOf(root, 'id') ?? ''}`, ...classes.map((name) => `.${name}`)];
  const parts: string[] = selector.match(/[:#.][\w-]+/g) ?? [];
  if (!parts.every((part) => matching.includes(part))) return undefined;
  return parts.reduce(
    (sum, part) => sum + (part[0] === '#' ? 10_000 : 100),
    selector.startsWith('svg') ? 1 : 0,
  );
}
