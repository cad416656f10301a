// Servers that send things over time, and what a page must show of them.
import { readFileSync } from 'node:fs';
import { WebSocketServer } from 'ws';
import { PACE, script } from '../support/tracks.js';

export const PIECE = 'data: é\n\n';
export const PIECE_BYTES = Buffer.byteLength(PIECE);
export const PIECES = 4;
const GAP_MS = 200;
export const ASKED_AT = 100;
const STEP = 40;

export function overTime(send, end) {
  let sent = 0;
  const next = () => {
    send(++sent);
    if (sent < PIECES) setTimeout(next, GAP_MS);
    else end();
  };
  setTimeout(next, GAP_MS);
}

export function streaming(headers = {}, finish = (response) => response.end()) {
  return (_request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream', ...headers }).flushHeaders();
    overTime(
      () => response.write(PIECE),
      () => finish(response),
    );
  };
}

/** Answers each message with pieces. Returns the messages that it has had. */
export function answerOnSockets(t, server) {
  const heard = [];
  const sockets = new WebSocketServer({ server }).on('connection', (socket, { url }) =>
    socket.on('message', (data) => {
      heard.push(`${url} ${data}`);
      overTime(
        () => socket.send(url.includes('binary') ? Buffer.from(PIECE) : PIECE),
        () => url.includes('closes') && socket.close(4000, 'done'),
      );
    }),
  );
  t.after(() => sockets.clients.forEach((socket) => socket.terminate()));
  return heard;
}

/** A track whose puck moves a step for each piece. `code` runs at `ASKED_AT`, and calls `got` with each piece's bytes. */
export function counting(code, before = '') {
  return script(`let bytes = 0;
    const got = (more) => show(Math.floor((bytes += more) / ${PIECE_BYTES}) * ${STEP / PACE});
    const read = async (body, tell = got) => { const reader = body.getReader();
      for (let next; !(next = await reader.read()).done;) tell(next.value.length) };
    const socketTo = (path) => new WebSocket(location.origin.replace('http', 'ws') + path);
    ${before};
    setTimeout(async () => { ${code} }, ${ASKED_AT})`);
}

/** The positions of a counting puck, for pieces at these page times. */
export function countAt(times) {
  return (ms) => STEP * times.filter((time) => time <= ms + 1e-6).length;
}

export function entriesOf(file) {
  return JSON.parse(readFileSync(file, 'utf8')).log.entries;
}

/** For each piece of a saved stream or socket, the milliseconds since its cause. A loaded machine stretches these. */
export function delaysIn({ _timing, _webSocketMessages: messages }) {
  if (messages) return messages.slice(1).map(({ time }) => Math.round((time - messages[0].time) * 1000));
  let start = 0;
  return _timing.events.flatMap(({ type, at, size }) => {
    // A POST that the page sent at the same page time counts as the cause too.
    if (type === 'head' || type === 'write') start = at;
    return type === 'piece' ? Array(size / PIECE_BYTES).fill(at - start) : [];
  });
}
