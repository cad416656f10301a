import { parse } from 'yaml';
import { pagereel } from '../support/capture.js';
import { openAsUser } from '../support/user-browser.js';

const PAGE = "document.querySelector('iframe').contentDocument";

export const stepsIn = (text) => parse(text).steps.filter((step) => !('wait' in step));

/** Starts `pagereel init`, and gives a hand that uses the page in a real browser. */
export async function initAsUser(t, cwd, args, browser, viewport) {
  const running = pagereel(['init', ...args, '--interactive', '--no-open'], { cwd });
  t.after(() => running.child.kill('SIGINT'));
  let printed = '';
  running.child.stderr.on('data', (text) => (printed += text));
  await running.printed(/Ctrl-C/);
  const user = await openAsUser(t, /http:\S+/.exec(printed)[0], browser, 'light', viewport);
  /** `find` is a selector, or an expression that starts with `page`. */
  const pointOf = async (find, across = 0.5, down = 0.5) => {
    const element = find.startsWith('page.')
      ? find.replace('page', PAGE)
      : `${PAGE}.querySelector(${JSON.stringify(find)})`;
    await user.until(`${PAGE}.readyState === 'complete' && ${element}?.checkVisibility()`, true);
    const [outer, inner] = await user.ask(
      `[document.querySelector('iframe'), ${element}].map((each) => each.getBoundingClientRect())`,
    );
    return {
      x: Math.round(outer.x + inner.x + across * inner.width),
      y: Math.round(outer.y + inner.y + down * inner.height),
    };
  };
  const hover = async (...where) => {
    const to = await pointOf(...where);
    await user.input([{ type: 'move', to }]);
    return to;
  };
  const press = (...keys) =>
    user.input([
      ...keys.map((key) => ({ type: 'keyDown', key })),
      ...keys.toReversed().map((key) => ({ type: 'keyUp', key })),
    ]);
  const untilListed = (pattern) =>
    user.until(`${pattern}.test(steps.textContent) || steps.textContent`, true);
  return {
    running,
    user,
    hover,
    press,
    until: (expression, wanted) => user.until(expression.replaceAll('page.', `${PAGE}.`), wanted),
    async click(...where) {
      const at = await hover(...where);
      await user.input(['down', 'up'].map((type) => ({ type, at, clicks: 1 })));
    },
    doubleClick: async (where) => user.input([{ type: 'doubleClick', at: await hover(where) }]),
    tripleClick: async (...where) => user.input([{ type: 'tripleClick', at: await hover(...where) }]),
    untilListed,
    /** Removes the step that matches, or else the last, and waits for the page to go back. */
    async remove(pattern) {
      if (pattern) await untilListed(pattern);
      const list = 'Array.from(steps.children)';
      if (pattern)
        await user.ask(`void ${list}.find((item) => ${pattern}.test(item.textContent)).lastChild.click()`);
      else await user.click('#undo');
      await user.until("document.body.classList.contains('busy')", false);
    },
    /** Moves over an item until the page has put the dragged one last. */
    async dragToEnd(item, last) {
      const [start, end] = [await hover(item), await pointOf(last, 0.5, 0.8)];
      const text = await user.ask(`${PAGE}.querySelector('${item}').textContent`);
      await user.input([
        { type: 'down', at: start, clicks: 1 },
        { type: 'move', to: { ...start, y: start.y + 8 } },
      ]);
      for (let moves = 0; moves < 200; moves++) {
        await user.input([{ type: 'move', to: { ...end, x: end.x + (moves % 2) } }]);
        if (text === (await user.ask(`${PAGE}.querySelector('${last}').textContent`))) break;
      }
      await user.input([
        { type: 'move', to: end },
        { type: 'up', at: end, clicks: 1 },
      ]);
    },
    async drag(from, to) {
      const [start, end] = [await hover(...from), await pointOf(...to)];
      const middle = { x: Math.round((start.x + end.x) / 2), y: Math.round((start.y + end.y) / 2) };
      await user.input([
        { type: 'down', at: start, clicks: 1 },
        { type: 'move', to: middle },
        { type: 'move', to: end },
        { type: 'up', at: end, clicks: 1 },
      ]);
    },
    async type(text) {
      for (const character of text) await press(character);
    },
    async wheel(where, deltaY) {
      const at = await hover(where);
      await user.input([{ type: 'wheel', at, deltaY }]);
    },
    async finish() {
      await user.click('#finish');
      return running;
    },
  };
}
