import type { Commands, Event } from 'webdriver-bidi-protocol';
import type { ProtocolSocket } from '../protocol-socket.js';

export type BidiSocket = ProtocolSocket<Commands, { [Each in Event as Each['method']]: Each['params'] }>;
