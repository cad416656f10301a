// TypeScript's library for workers cannot be used beside the one for documents.

export interface ExtendableEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}

export interface FetchEvent extends ExtendableEvent {
  readonly request: Request;
  readonly handled?: Promise<void>;
  readonly preloadResponse?: Promise<unknown>;
  respondWith(answer: Response | PromiseLike<Response>): void;
}

export interface Client {
  postMessage(message: unknown): void;
}

export interface Clients {
  matchAll(options: { includeUncontrolled: boolean }): Promise<Client[]>;
}
