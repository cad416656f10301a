// The JSON that Chrome's Recorder panel exports.
import { UsageError } from '../../system/errors.js';
import { aimedAt, shortTarget } from '../aim.js';
import { HeldKeys, isCharacter } from '../held-keys.js';
import { Journey, MOST_STEPS, NoStep, numberIn, speedFor, textIn, waitingScript } from '../journey.js';
import { looksLikePassword } from '../passwords.js';
import { screenKeys, type Screen } from '../screen.js';
import { chainsOf, targetOf, type Selectors } from './selectors.js';

/** Each type of step has some of these. */
interface FlowStep extends Screen {
  type: string;
  /** The tab: `main`, or the address of another. */
  target?: string;
  frame?: number[];
  selectors: Selectors;
  url: string;
  value: string;
  key: string;
  expression: string;
  button?: string;
  x?: number;
  y?: number;
  operator?: string;
  count?: number;
  visible?: boolean;
  attributes?: object;
  properties?: object;
}

const BUTTONS = new Map<string, 'middle' | 'right' | undefined>([
  ['primary', undefined],
  ['auxiliary', 'middle'],
  ['secondary', 'right'],
]);
/** Keys whose only effect in a field is on its value. */
const EDITING_KEY = /^(.|Shift|CapsLock|Dead|AltGraph|Backspace|Delete|Arrow(Left|Right)|Home|End)$/su;

export function journeyOfFlow(path: string, flow: unknown): Journey {
  const { steps } = (flow ?? {}) as { steps?: FlowStep[] };
  const stray = Array.isArray(steps) ? steps.findIndex((step) => typeof step?.type !== 'string') : 0;
  if (!Array.isArray(steps) || stray >= 0)
    throw new UsageError(
      `"${path}" is not a flow of Chrome's Recorder: ${Array.isArray(steps) ? `step ${stray + 1} has no type` : 'it has no list of steps'}. Export it from the Recorder panel as JSON.`,
    );
  if (steps.length > MOST_STEPS)
    throw new UsageError(`${path} has more than the limit of ${MOST_STEPS} steps. Record a shorter journey.`);
  const [journey, keys] = [new Journey(path), new HeldKeys()];
  const replaced = replacedByChanges(steps);
  for (const [index, step] of steps.entries())
    if (!replaced.has(step))
      journey.take(`step ${index + 1}`, `"${step.type.slice(0, 40)}"`, () => convert(step, journey, keys));
  return journey;
}

/** A `change` holds the field's whole value, and its step clicks the field, so what led up to it is not repeated. */
function replacedByChanges(steps: FlowStep[]): Set<FlowStep> {
  const replaced = new Set<FlowStep>();
  let [field, isSecret, keys]: [string | undefined, boolean, FlowStep[]] = [undefined, false, []];
  for (const step of steps.toReversed()) {
    if (step.type === 'keyUp') continue;
    if (step.type === 'keyDown' && EDITING_KEY.test(step.key)) {
      // Unless the field has the focus already, such a key may be the shortcut that opens it.
      if (isSecret) replaced.add(step);
      else keys.push(step);
      continue;
    }
    const names = [step.selectors].flat(2).map(String);
    // An accessible name may change with the value.
    const own = String(names.filter((name) => !/^(aria|text)\//.test(name))) || String(names);
    if (field === own && /^(change|click)$/.test(step.type))
      for (const each of [step, ...keys]) replaced.add(each);
    field = step.type === 'change' ? own : undefined;
    [isSecret, keys] = [field !== undefined && looksLikePassword(names, String(step.value)), []];
  }
  return replaced;
}

function convert(step: FlowStep, journey: Journey, keys: HeldKeys): void {
  if (step.type === 'setViewport') {
    const screen = screenKeys(step);
    const isLate = journey.steps.some((each) => !('wait' in each));
    if (isLate && Object.entries(screen).some(([key, value]) => journey.head[key] !== value))
      throw new NoStep('a video has one size');
    return void Object.assign(journey.head, screen);
  }
  if (step.type === 'navigate') {
    if (!/^(https?|file):/i.test(textIn(step.url)) || !URL.canParse(step.url)) {
      // A recording often starts on the browser's own first page.
      if (!journey.hasInput && /^(chrome|edge|about):/.test(step.url)) return;
      throw new NoStep('its address is not that of a web page');
    }
    return journey.visit(new URL(step.url));
  }
  if (step.type === 'emulateNetworkConditions') throw new NoStep('loads take no page time. See --latency');
  if (!journey.hasInput) throw new NoStep('no page has been loaded yet');
  switch (step.type) {
    case 'click':
    case 'doubleClick':
    case 'hover':
      return point(step, journey, keys);
    case 'change': {
      const text = textIn(step.value);
      if (looksLikePassword(chainsOf(step.selectors).flat(), text)) journey.keepSecret(text);
      return journey.add({
        fill: { into: shortTarget(targetOf(step.selectors)), text, speed: speedFor(text) },
      });
    }
    case 'keyDown':
      return press(textIn(step.key), journey, keys);
    case 'keyUp':
      return keys.release(textIn(step.key));
    case 'scroll':
      return scroll(step, journey);
    case 'waitForElement':
      return waitForElement(step, journey);
    case 'waitForExpression':
      if (step.frame?.length) throw new NoStep('a script runs only in the top document');
      return journey.add({ eval: waitingScript(textIn(step.expression).replace(/[;\s]+$/, '')) });
    case 'close':
      return (step.target ?? 'main') === 'main' ? undefined : journey.add({ eval: 'window.close()' });
    default:
      throw new NoStep('no step does that');
  }
}

function point({ type, selectors, button = 'primary' }: FlowStep, journey: Journey, keys: HeldKeys): void {
  const target = targetOf(selectors);
  if (!BUTTONS.has(button)) throw new NoStep(`a scene has no ${button} button`);
  if (type === 'click')
    journey.add({ click: aimedAt(target, { button: BUTTONS.get(button), modifiers: keys.with() }) });
  else journey.add(type === 'hover' ? { hover: aimedAt(target) } : { doubleClick: aimedAt(target) });
  const names = chainsOf(selectors).flatMap((chain) => chain.slice(-1));
  if (names.some((name) => /(^|[\s/>])(canvas|svg|html|body)([.#:[][^\s/]*)?$/.test(name)))
    journey.leaveOut(
      'The place within its element',
      'a step aims at the middle. Give it a point if that matters',
    );
}

function press(key: string, journey: Journey, keys: HeldKeys): void {
  if (keys.hold(key) || /^(CapsLock|Dead|AltGraph)$/.test(key)) return;
  const combination = keys.combination(key);
  const last = journey.steps.at(-1);
  // The field's last change has this character already, and it may be a part of a password.
  if (isCharacter(combination) && last && 'fill' in last && journey.secrets.has(last.fill.text)) return;
  journey.add({ press: combination });
}

function scroll({ selectors, frame, x = 0, y = 0 }: FlowStep, journey: Journey): void {
  if (frame?.length && !selectors) throw new NoStep('the flow does not name the frame that scrolls');
  const top = Math.round(numberIn(y));
  if (!selectors && x === 0) return journey.add({ scroll: top });
  const within = selectors && shortTarget(targetOf(selectors));
  journey.add({ scroll: { to: { x: Math.round(numberIn(x)), y: top }, within } });
}

function waitForElement(step: FlowStep, journey: Journey): void {
  const { operator = '>=', count = 1, visible = true, attributes, properties } = step;
  const target = targetOf(step.selectors);
  // Without `visible`, the Recorder waits for the opposite.
  const hasNth = (nth: number, isThere: boolean): void =>
    journey.add({
      waitFor: aimedAt({ ...target, nth: nth || undefined }, { hidden: isThere !== visible || undefined }),
    });
  if (operator === '>=' && numberIn(count) > 0) hasNth(count - 1, true);
  else if (operator === '<=' || (operator === '==' && count === 0)) hasNth(numberIn(count), false);
  else if (operator === '==' && visible) journey.add({ expect: { target: shortTarget(target), count } });
  else if (operator === '==' && count === 1) hasNth(0, true);
  else if (operator !== '>=') throw new NoStep('no step waits for such a count');
  if (Object.keys({ ...attributes, ...properties }).length > 0)
    journey.leaveOut('Its check of attributes and properties', 'no step makes it');
}
