import { isVisible } from '../../mocks/inspection/locate.js';
import { outlineOf } from '../../mocks/inspection/outline.js';
import { patchMethod } from '../../mocks/patch.js';
import type { Point, Target } from '../../mocks/protocol.js';
import { fieldOf } from '../../mocks/steps/names.js';
import { optionNamed } from '../../mocks/steps/option-picker.js';
import type { Redone, Repeated } from '../in-page/actions.js';
import { watcherIn, type Watcher } from '../in-page/watcher.js';
import { insertText, modifierFlags, moveCaret, pressKeys, realmOf, selectAll } from './scripted-keys.js';
import { fire, ScriptedPointer, type Spot } from './scripted-pointer.js';

const [POLL_MS, BETWEEN_STEPS_MS, LONGEST_WAIT_MS] = [30, 120, 10_000];
const DRAG_MOVES = 12;
const CLICKS: Record<string, number> = { click: 1, tap: 1, doubleClick: 2, tripleClick: 3 };

type Place = Target | Point;
/** The fields of the steps that `init` writes. */
type Given = Record<'target' | 'from' | 'to', Place> &
  Record<'text' | 'url' | 'button', string> &
  Record<'key' | 'files', string[]> & {
    into?: Place;
    within?: Target;
    replace?: boolean;
    modifiers?: string[];
    option: string | string[];
  };

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Does a scene's steps again in the user's own browser, to bring a fresh page to where the scene ends. */
export class Redo {
  private readonly pointer = new ScriptedPointer();

  constructor(
    private readonly frame: HTMLIFrameElement,
    private readonly files: Map<string, File>,
  ) {}

  /** Then offers `field` the focus, because someone who removes what they typed goes on typing. */
  async run(steps: Repeated[], field: Place | undefined): Promise<Redone> {
    const redone: Redone = { outlines: {} };
    try {
      for (const { entry, name, given, wait } of steps) {
        redone.stuckAt = entry;
        // A step that names its target waits for that, so the scene's pauses are needed only by the others.
        const isNamed = Object.values(given).some(
          (each) => typeof each === 'object' && !Array.isArray(each) && !('x' in each!),
        );
        await this.settle(isNamed ? 0 : wait * 1000);
        redone.outlines[entry] = outlineOf(this.frame.contentDocument!);
        await this.perform(name, given as Given);
      }
      await this.settle(0);
      delete redone.stuckAt;
      if (field) this.offer(field);
    } catch {
      // `stuckAt` names the step.
    }
    this.pointer.leave();
    return redone;
  }

  private async perform(name: string, given: Given): Promise<void> {
    const { pointer } = this;
    if (name in CLICKS) {
      const button = Math.max(0, ['left', 'middle', 'right'].indexOf(given.button));
      pointer.click(await this.spotOf(given.target), CLICKS[name]!, {
        button,
        ...modifierFlags(given.modifiers ?? []),
      });
    } else if (name === 'hover') pointer.moveTo(await this.spotOf(given.target));
    else if (name === 'drag' || name === 'swipe') {
      const start = await this.spotOf(given.from);
      await pointer.drag(start, this.path(start, await this.spotOf(given.to)));
    } else if (name === 'type') await this.type(given);
    else if (name === 'press') pressKeys(this.watcher!.focused(), given.key);
    else if (name === 'select')
      choose(fieldOf((await this.spotOf(given.from)).element), [given.option].flat());
    else if (name === 'upload') await this.upload(given);
    else if (name === 'scroll') await this.scroll(given);
    else if (name === 'goto') this.frame.contentWindow!.location.assign(given.url);
  }

  private async type({ into, text, replace }: Given): Promise<void> {
    if (into) this.pointer.click(await this.spotOf({ ...into, takesText: true }), 1);
    const watcher = this.watcher!;
    if (replace) selectAll(watcher.focused());
    else if (into) moveCaret(watcher.focused(), Infinity);
    if (replace && text === '') pressKeys(watcher.focused(), ['Backspace']);
    for (const character of text) {
      if (/[\n\t]/.test(character)) insertText(watcher.focused(), character);
      else pressKeys(watcher.focused(), [character]);
      // The page may move the focus or redraw the field between two keys.
      await sleep(0);
    }
  }

  private async upload({ to, files }: Given): Promise<void> {
    const dataTransfer = new DataTransfer();
    for (const name of files) dataTransfer.items.add(this.files.get(name)!);
    const element = await this.until(() =>
      'x' in to ? this.watcher?.spotAt(to).element : this.watcher?.find(to),
    );
    const field = fieldOf(element);
    const view = realmOf(element)!;
    // A button opens a chooser by clicking an input, which then gets the files.
    const inputs = field.matches('input[type=file]') ? [field as HTMLInputElement] : [];
    const undo = patchMethod(view.HTMLElement.prototype, 'click', (clicked, original) =>
      clicked.matches('input[type=file]') ? inputs.push(clicked as HTMLInputElement) : original(),
    );
    if (inputs.length === 0) this.pointer.click(centreOf(element), 1);
    undo();
    const [input] = inputs;
    if (!input) return void fire(centreOf(element), 'DragEvent', 'drop', { dataTransfer });
    input.files = dataTransfer.files;
    announceChange(input);
  }

  private async scroll({ to, within }: Given): Promise<void> {
    const pane = within && (await this.until(() => this.watcher?.find(within)));
    const goal = to as Point | number | 'bottom';
    this.watcher!.scrollTo(typeof goal === 'object' ? { left: goal.x, top: goal.y } : { top: goal }, pane);
  }

  private offer(field: Place): void {
    const element =
      'x' in field ? this.watcher?.spotAt(field).element : this.watcher?.find({ ...field, takesText: true });
    if (element?.matches(':read-write') && element !== this.watcher!.focused()) {
      watcherIn(realmOf(element)!)!.offered = element;
      (element as HTMLElement).focus({ preventScroll: true });
      moveCaret(element, Infinity);
    }
  }

  private async *path(from: Spot, to: Spot): AsyncGenerator<Spot> {
    const watcher = watcherIn(realmOf(from.element)!)!;
    for (let move = 1; move <= DRAG_MOVES + 1; move++) {
      await sleep(2 * POLL_MS);
      const share = Math.min(1, move / DRAG_MOVES);
      yield watcher.spotAt({ x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share });
    }
  }

  private async spotOf(place: Place): Promise<Spot> {
    if ('x' in place) return this.watcher!.spotAt(place);
    const element = await this.until(() => {
      const found = this.watcher?.find(place);
      return found && isVisible(found) && !found.matches(':disabled') ? found : undefined;
    });
    return watcherIn(realmOf(element)!)!.spotOn(element);
  }

  /** Waits until what the last step began has had its turn, and any new document has loaded. */
  private async settle(ms: number): Promise<void> {
    await sleep(Math.max(ms, BETWEEN_STEPS_MS));
    await this.until(() => this.watcher);
  }

  /** Undefined while one document gives way to the next. */
  private get watcher(): Watcher | undefined {
    const watcher = watcherIn(this.frame.contentWindow);
    return watcher && !watcher.isLeaving && this.frame.contentDocument!.readyState === 'complete'
      ? watcher
      : undefined;
  }

  private async until<Value>(read: () => Value | undefined): Promise<Value> {
    for (let ms = 0; ms < LONGEST_WAIT_MS; ms += POLL_MS, await sleep(POLL_MS)) {
      const value = read();
      if (value) return value;
    }
    throw new Error('It did not appear.');
  }
}

function centreOf(element: Element): Spot {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { element, x: x + width / 2, y: y + height / 2 };
}

function choose(select: Element, names: string[]): void {
  const options = [...(select as HTMLSelectElement).options];
  const chosen = names.map((name) => optionNamed(options, name));
  (select as HTMLElement).focus();
  for (const option of options) option.selected = chosen.includes(option);
  announceChange(select);
}

function announceChange(field: Element): void {
  for (const type of ['input', 'change'])
    field.dispatchEvent(new (realmOf(field)!.Event)(type, { bubbles: true }));
}
