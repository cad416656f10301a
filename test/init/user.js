import { pagereel } from '../support/capture.js';
import { openAsUser } from '../support/user-browser.js';

const PAGE = "document.querySelector('iframe').contentDocument";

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
