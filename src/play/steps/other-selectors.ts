const QUOTED = String.raw`["'\x60]?([^"'\x60()[\]]+)`;
const ANY_FORM = 'Write visible text, a CSS selector, or { role: button, name: Save }';

/** Selectors of Playwright, Puppeteer, Testing Library, Cypress, jQuery and XPath, which would be taken for text. */
const FORMS: Array<[RegExp, (...parts: string[]) => string]> = [
  [
    /\s>>\s*(\w+=|internal:)|^(\w+=|[a-z]*[#.[][\w-]).*\s>>>?\s/,
    () => 'For a chain, write { text: Edit, within: .row, nth: 1 }',
  ],
  [
    new RegExp(
      String.raw`(?:^(?:internal:)?role=|\b(?:get|find)ByRole\(\W)(\w+)(?:.*?name\s*[=:]\s*${QUOTED})?`,
    ),
    (role, name) => `Write { role: ${role}${name ? `, name: ${name}` : ''} }`,
  ],
  [
    new RegExp(String.raw`\b(?:get|find)By(Label|Placeholder|TestId|Text)\w*\(${QUOTED}`),
    (key, value) => `Write { ${key[0]!.toLowerCase()}${key.slice(1)}: ${value} }`,
  ],
  [new RegExp(`^data-test(?:-?id)?=${QUOTED}`), (id) => `Write { testId: ${id} }`],
  [new RegExp(`^(label|placeholder)=${QUOTED}`), (key, value) => `Write { ${key}: ${value} }`],
  [/^text=(?:"(.+)"|'(.+)')$/, (double, single) => `Write { text: ${double ?? single}, exact: true }`],
  [
    new RegExp(String.raw`:(?:has-text|text(?:-is|-matches)?|contains|:-p-text)\(${QUOTED}`),
    (text) =>
      `For :has-text() and the like, write the text alone: ${text}, or { css: button, text: ${text} }`,
  ],
  [
    /:(eq|nth-match)\(|^[a-z]*[#.][\w-]+:(first|last)$/,
    () => 'For one of several, write { css: li, nth: 1 }',
  ],
  [/^[\w#.[=-]+\]?:visible\b/, () => 'Leave out :visible, because only visible elements match'],
  [
    /^(xpath[=/]|aria\/|pierce\/|internal:\w|text\/[A-Z]|text=\/.+\/i?$|\(?\.?\/\/[\w*]+([[/)]|$))|::-p-\w+\(/,
    () => ANY_FORM,
  ],
  [/^(page\.|cy\.|screen\.)?(locator|getBy\w+)\(|^cy\.\w+\(|^By\.\w+\(/, () => ANY_FORM],
];

/** If this is another tool's selector, says how to write it in a scene. */
export function ownFormOf(selector: string): string | undefined {
  for (const [pattern, advice] of FORMS) {
    const match = pattern.exec(selector);
    if (match) return advice(...match.slice(1));
  }
  return undefined;
}
