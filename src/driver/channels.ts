import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import WebSocket from 'ws';

/** Carries whole messages to and from a browser. */
export interface Channel {
  /** Resolves when messages can be sent. */
  opened: Promise<unknown>;
  /** Resolves when the other end has gone. */
  closed: Promise<unknown>;
  send(message: string): void;
  onMessage(listener: (message: Buffer) => void): void;
  close(): void;
}

export function webSocketChannel(url: string): Channel {
  // An 8K picture is a large message, so skip the slow check that messages are UTF-8.
  const socket = new WebSocket(url, {
    perMessageDeflate: false,
    maxPayload: 2 ** 30,
    skipUTF8Validation: true,
  });
  return {
    closed: new Promise((resolve) => socket.on('error', resolve).on('close', resolve)),
    opened: once(socket, 'open'),
    send: (message) => socket.send(message, () => {}),
    onMessage: (listener) => socket.on('message', listener),
    close: () => socket.terminate(),
  };
}

/** Chrome's debugging pipes, on which a zero byte ends each message. Unlike a port, they are closed to other processes. */
export function pipeChannel(toBrowser: Writable, fromBrowser: Readable): Channel {
  return {
    closed: new Promise((resolve) => fromBrowser.once('close', resolve)),
    opened: Promise.resolve(),
    send: (message) => toBrowser.write(`${message}\0`),
    onMessage(listener) {
      const parts: Buffer[] = [];
      fromBrowser.on('data', (chunk: Buffer) => {
        for (let end = chunk.indexOf(0); end >= 0; end = chunk.indexOf(0)) {
          listener(Buffer.concat([...parts.splice(0), chunk.subarray(0, end)]));
          chunk = chunk.subarray(end + 1);
        }
        parts.push(chunk);
      });
    },
    close: () => (toBrowser.destroy(), fromBrowser.destroy()),
  };
}
