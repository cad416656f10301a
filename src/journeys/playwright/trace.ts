import { networkOfTrace } from '../../proxy/index.js';
import type { Archive } from '../../system/archive.js';
import { Journey, NoStep, secondsOf } from '../journey.js';
import { stepsOfAssertion } from './assertions.js';
import { callsIn, type Call } from './calls.js';
import { answerDialog, checkAnswer } from './dialogs.js';
import { Keyboard } from './keyboard.js';
import { carryMocks } from './mocks.js';
import { convertPageCall, load } from './page-calls.js';
import { Pointer } from './pointer.js';
import { Tabs } from './tabs.js';
import { Visitor } from './visitor.js';

const LEAST_CAPTION_SECONDS = 1.5;

/** Calls that change nothing in the page. Waits for loads are among them, because page time stands still for loads. */
const PASSIVE = new RegExp(
  `^(${[
    '__waitInfo__|waitForEventInfo|newPage|bringToFront|setNetworkInterceptionPatterns|updateSubscription|dispose|setDefault.*',
    'screenshot|pdf|title|content|textContent|inner(Text|HTML)|inputValue|getAttribute|is[A-Z].*|ariaSnapshot|boundingBox',
    'query.*|resolveSelector|frameElement|contentFrame|ownerFrame|highlight|cookies|storageState|consoleMessages|pageErrors|requests',
  ].join('|')})$`,
);
/** The network files have what routes did. */
const PASSIVE_CLASSES = /^(Route|Request|Response|Tracing|Artifact|Stream|Disposable|LocalUtils)$/;

export async function journeyOfTrace(path: string, archive: Archive): Promise<Journey> {
  const [calls, network] = [await callsIn(archive), await networkOfTrace(path, archive)];
  const journey = new Journey(path);
  const converter = new Converter(journey, calls);
  let number = 0;
  for (const [index, call] of calls.entries()) {
    if (isPassive(call)) continue;
    if (call.class !== 'Event') number++;
    const origin = `step ${number}${call.source ? ` (${call.source})` : ''}`;
    journey.take(origin, nameOf(call), () => converter.convert(call, index));
  }
  journey.take('its set-up', 'The set-up', () => {
    converter.showCaption(undefined, true);
    const input = String(journey.head.input).replace(/#.*|(?<=\/\/)[^/]*@/gs, '');
    const { pageId } = converter.tabs.firstLoad ?? {};
    const isFirst = ({ request, pageref = pageId }: (typeof network.log.entries)[number]): boolean =>
      request.url === input && pageref === (pageId ?? pageref);
    converter.visitor.finish(network.log.entries.find(isFirst)?.request);
  });
  await carryMocks(journey, network);
  return journey;
}

/** Hands each call to the part that knows its kind. */
class Converter {
  readonly tabs: Tabs;
  readonly visitor: Visitor;
  private readonly keyboard: Keyboard;
  private readonly pointer: Pointer;
  private caption: { text?: string; from: number } = { from: 0 };
  /** Where the steps of the latest action begin. */
  private actionStart = 0;
  private isAsserting = false;
  private readonly answers = new Set<Call>();

  constructor(
    private readonly journey: Journey,
    private readonly calls: Call[],
  ) {
    this.tabs = new Tabs(journey, calls);
    this.visitor = new Visitor(journey, this.tabs.firstLoad?.context.options ?? {});
    this.keyboard = new Keyboard(journey);
    this.pointer = new Pointer(journey, this.keyboard);
  }

  convert(call: Call, index: number): void {
    const { journey, keyboard, tabs } = this;
    if (call.class === 'Event') return call.method === 'dialog' ? this.answer(call, index) : tabs.note(call);
    if (call.class === 'Dialog') return this.answers.has(call) ? undefined : checkAnswer(call);
    keyboard.notePassword(call);
    if (call.hasFailed) throw new NoStep('it failed in the test');
    if (call.class === 'APIRequestContext')
      throw new NoStep('the test sent it, and not the page. A scene can run a command with "before"');
    if (call.method === 'close') return call.class === 'Page' ? tabs.close(call) : undefined;
    tabs.turnTo(call);
    if (this.visitor.convert(call)) return;
    const isLoad = call.method === 'goto' || call.method === 'setContent';
    if (!isLoad && !journey.hasInput) throw new NoStep('no page has been loaded yet');

    // What a test asserts is what its viewer should have time to see.
    if (this.isAsserting && call.method !== 'expect') journey.pause(0.5);
    this.isAsserting = call.method === 'expect';
    this.showCaption(call.caption);
    if (call.method === 'expect') return stepsOfAssertion(call).forEach((step) => journey.add(step));
    this.actionStart = journey.parts.length;
    if (isLoad || /^(reload|blur|go[A-Z])/.test(call.method)) keyboard.moveFocus();
    if (isLoad) load(call, journey);
    else if (!keyboard.convert(call) && !this.pointer.convert(call) && !convertPageCall(call, journey))
      throw new NoStep('no step does that');
  }

  /** The last caption stays to the end. */
  showCaption(text: string | undefined, isEnd = false): void {
    const { journey, caption } = this;
    if (text === caption.text) return;
    const missing = caption.text ? LEAST_CAPTION_SECONDS - secondsOf(journey.parts.slice(caption.from)) : 0;
    if (missing >= 0.1) journey.add({ wait: `${Math.round(missing * 10) / 10}s` });
    this.caption = { text, from: journey.parts.length };
    if (!isEnd) journey.add({ caption: text ?? '' });
  }

  private answer(dialog: Call, index: number): void {
    const next = this.calls
      .slice(index + 1)
      .find((call) => call.class === 'Dialog' || (call.class === 'Event' && call.method === 'dialog'));
    const answer = next?.class === 'Dialog' ? next : undefined;
    if (answer) this.answers.add(answer);
    answerDialog(dialog, answer, this.journey, this.actionStart);
  }
}

function isPassive(call: Call): boolean {
  if (call.class === 'APIRequestContext')
    return call.method !== 'fetch' || /^(GET|HEAD)$/i.test((call.params.method ?? 'GET') as string);
  return PASSIVE_CLASSES.test(call.class) || (call.class !== 'Event' && PASSIVE.test(call.method));
}

/** Without its values, which may be secret. */
function nameOf({ title, method, class: owner }: Call): string {
  if (owner === 'APIRequestContext') return 'A request to an API';
  return method === 'expect'
    ? title.slice(0, 60)
    : `"${(title.includes('"') ? method : title).slice(0, 60)}"`;
}
