import { aimedAt, shortTarget } from '../aim.js';
import { NoStep, numberIn, textIn, waitingScript, type Journey } from '../journey.js';
import type { Call } from './calls.js';
import { placeOf } from './elements.js';
import { elementOf, targetIn } from './keyboard.js';
import { expressionOf, valueOf } from './scripts.js';
import { targetOf } from './selectors.js';

const HISTORY = new Map([
  ['reload', 'location.reload()'],
  ['goBack', 'history.back()'],
  ['goForward', 'history.forward()'],
]);

/** Turns the calls that load a page, wait or run a script into steps. Returns false for a call of another kind. */
export function convertPageCall(call: Call, journey: Journey): boolean {
  const { method, params } = call;
  const history = HISTORY.get(method);
  if (history) {
    journey.pause(0.8);
    journey.add({ eval: history });
    journey.pause(0.5);
  } else if (method === 'waitForSelector') waitForSelector(call, journey);
  else if (method === 'scrollIntoViewIfNeeded') journey.add({ scroll: { to: shortTarget(targetIn(call)) } });
  else if (/^(waitForTimeout|clockRunFor|clockFastForward)$/.test(method)) wait(call, journey);
  else if (method === 'dispatchEvent' || method === 'blur') dispatch(call, journey);
  else if (call.class !== 'Frame') return false;
  else if (method === 'waitForFunction') journey.add({ eval: waitingScript(expressionOf(params)) });
  else if (method === 'evaluateExpression')
    journey.add({ eval: params.isFunction ? `await ${expressionOf(params)}` : expressionOf(params) });
  else return false;
  return true;
}

export function load({ method, params, context }: Call, journey: Journey): void {
  if (method === 'setContent') {
    if (journey.hasInput) throw new NoStep("no step replaces a page's content");
    journey.files.set('input', { suffix: 'html', content: `\ufeff${textIn(params.html)}` });
    return journey.pause(0.5);
  }
  const [url, base] = [textIn(params.url), context.options.baseURL as string | undefined];
  if (url === 'about:blank' && !journey.hasInput) return;
  if (!URL.canParse(url, base) || !/^(https?|file):/.test(new URL(url, base).href))
    throw new NoStep('its address is not that of a web page');
  journey.visit(new URL(url, base));
}

function dispatch(call: Call, journey: Journey): void {
  const { method, params } = call;
  const place = placeOf(elementOf(call));
  if (!place) throw new NoStep('the trace does not show where its element is');
  const type = method === 'blur' ? undefined : textIn(params.type);
  const init = valueOf((params.eventInit as { value?: object } | undefined)?.value);
  if (Object.keys(init ?? {}).length > 0) throw new NoStep('no step sends an event with data');
  const event = `new Event(${JSON.stringify(type)}, { bubbles: true, cancelable: true, composed: true })`;
  const action = type === undefined ? 'blur()' : type === 'click' ? 'click()' : `dispatchEvent(${event})`;
  journey.add({ eval: `document.querySelector(${JSON.stringify(place)}).${action}` });
}

function wait({ method, params }: Call, journey: Journey): void {
  const given = params.waitTimeout ?? params.ticksNumber ?? params.timeout;
  if (given === undefined) throw new NoStep('the trace does not give its length in milliseconds');
  // The test's clock jumps, so the video hurries through that time.
  const speed = method === 'waitForTimeout' ? 1 : Math.min(1000, Math.ceil(numberIn(given) / 1000));
  const duration = `${numberIn(given)}ms` as const;
  journey.add({ wait: speed > 1 ? { duration, speed } : duration });
}

/** Several of a locator's methods show only as the wait for their element. */
function waitForSelector(call: Call, journey: Journey): void {
  const { params, title } = call;
  const { state = 'visible', selector } = params;
  if (state === 'hidden' || state === 'detached')
    return journey.add({ waitFor: aimedAt(targetOf(textIn(selector), undefined), { hidden: true }) });
  if (state === 'visible') return journey.add({ waitFor: aimedAt(targetIn(call)) });
  if (/^scroll/i.test(title.replace('locator.', '')))
    return journey.add({ scroll: { to: shortTarget(targetIn(call)) } });
  if (/screenshot|bounding/i.test(title)) return;
  throw new NoStep(
    /wait/i.test(title)
      ? 'a step waits only for what is visible'
      : 'the trace does not say what it did with its element',
  );
}
