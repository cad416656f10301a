import { digestOf, type Conversation } from '../timing/site-socket.js';
import { TimedLog, type LogEvent } from '../timing/timed-log.js';
import type { Entry } from './format.js';

const BINARY_OPCODE = 2;
/** A time since 1970 is below this in seconds, and above it in milliseconds. */
const SECONDS_OR_MS = 1e11;

/** When the parts of a saved answer came. An entry that does not say gives all of it at the end of its `time`. */
export function logOf(entry: Entry, path: string, size: number): TimedLog {
  const { request, response, time, _timing: own, _eventSourceMessages: messages } = entry;
  const url = new URL(request.url);
  if (own) return TimedLog.saved(url, path, own.events, own.knownUntil);
  if (messages?.length) {
    const [head, times] = timesOf(entry, messages);
    const pieces = messages.map((message, index) => ({
      type: 'piece' as const,
      at: times[index]!,
      size: Buffer.byteLength(eventText(message)),
    }));
    return TimedLog.saved(url, path, [head, ...pieces]);
  }
  const at = Math.max(0, Math.round(Number(time) || 0));
  const end = response._isOpen ? [] : [{ type: 'end' as const, at }];
  return TimedLog.saved(url, path, [{ type: 'head', at }, { type: 'piece', at, size }, ...end]);
}

export function eventText({
  eventName,
  eventId,
  data,
}: NonNullable<Entry['_eventSourceMessages']>[number]): string {
  const fields = [eventName && `event: ${eventName}`, eventId && `id: ${eventId}`].filter(Boolean);
  return `${[...fields, ...data.split('\n').map((line) => `data: ${line}`)].join('\n')}\n\n`;
}

/** A saved WebSocket, whose site hears nothing. */
export function conversationOf(entry: Entry, path: string, accepted: Conversation['accepted']): Conversation {
  // Exports also list pings, closing frames and errors.
  const saved = (entry._webSocketMessages ?? []).filter(
    ({ type, opcode = 1 }) => /^(send|receive)$/.test(type) && (opcode === 1 || opcode === BINARY_OPCODE),
  );
  const bodies = saved.map(({ opcode, data }) =>
    Buffer.from(data, opcode === BINARY_OPCODE ? 'base64' : 'utf8'),
  );
  const [head, times] = timesOf(entry, saved);
  const events = saved.map(({ type, opcode }, index): LogEvent => {
    const message = { at: times[index]!, size: bodies[index]!.length, isBinary: opcode === BINARY_OPCODE };
    return type === 'send'
      ? { type, ...message, digest: digestOf(bodies[index]!) }
      : { type: 'piece', ...message };
  });
  // The messages are taken from their own list, where a user may have edited them.
  const { events: own, knownUntil } = entry._timing ?? { events: [head] };
  const all = [...own.filter(({ type }) => type !== 'send' && type !== 'piece'), ...events];
  const place = ({ type }: LogEvent): number => (type === 'head' ? 0 : type === 'end' ? 2 : 1);
  all.sort((one, other) => place(one) - place(other) || one.at - other.at);
  return {
    log: TimedLog.saved(new URL(entry.request.url), path, all, knownUntil),
    reader() {
      let index = 0;
      return () => Promise.resolve(bodies[index++]!);
    },
    accepted,
    send() {},
    closeWith() {},
  };
}

/** The head, and for each message the milliseconds since the request. They never fall. */
function timesOf(entry: Entry, messages: Array<{ time: number }>): [LogEvent, number[]] {
  const sinceEpoch = messages.map(({ time }) => (time < SECONDS_OR_MS ? time * 1000 : time));
  const first = sinceEpoch[0] ?? 0;
  const stated = Date.parse(entry.startedDateTime ?? '');
  const began = stated <= first ? stated : first;
  let latest = 0;
  const times = sinceEpoch.map((time) => (latest = Math.max(latest, Math.round(time - began))));
  const wait = Math.max(0, Math.round(Number(entry.timings?.wait) || 0));
  return [{ type: 'head', at: Math.min(wait, times[0] ?? wait) }, times];
}

/** The name of a field about time that is not as it should be. */
export function badTimingIn({
  _timing: own,
  _webSocketMessages,
  _eventSourceMessages,
}: Entry): string | undefined {
  const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
  const isEvent = (event: LogEvent): boolean =>
    isCount(event?.at) &&
    /^(head|piece|end|send|write)$/.test(event.type) &&
    (event.type !== 'piece' || isCount(event.size));
  if (own && !(Array.isArray(own.events) && own.events.every(isEvent))) return '_timing';
  const isMessage = (each: { time: number; data: string } | null): boolean =>
    Number.isFinite(each?.time) && typeof each?.data === 'string';
  return Object.entries({ _webSocketMessages, _eventSourceMessages }).find(
    ([, list]) => list && !(Array.isArray(list) && list.every(isMessage)),
  )?.[0];
}
