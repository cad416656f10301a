import { once } from 'node:events';
import { createServer } from 'node:net';

// Below the ports that systems hand out by themselves, so that nothing takes one before the test uses it.
let next = 20_000 + (process.pid % 100) * 100;

/** A port on which nothing listens, and which no other call has given. */
export async function freePort() {
  const port = next++;
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    if (error.code !== 'EADDRINUSE') throw error;
    return freePort();
  }
  await once(server.close(), 'close');
  return port;
}
