import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { request } from 'node:http';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Job } from '../../system/job.js';
import type { BrowserOptions } from '../types.js';

const [VERSION, WITH_PASSWORD] = [5, 2];
const ADDRESS_BYTES: Record<number, number> = { 1: 4, 4: 16 };

/** WebKit cannot sign in to an HTTP proxy. This starts a SOCKS server that does so for WebKit, and resolves to the server's URL. */
export async function socksInFrontOf(proxy: BrowserOptions['proxy'], job: Job): Promise<string> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).once('close', () => sockets.delete(socket));
    serve(socket, proxy).catch(() => socket.destroy());
  });
  job.stack.defer(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `socks5://${proxy.username}:${proxy.password}@127.0.0.1:${(server.address() as AddressInfo).port}`;
}

async function serve(
  socket: Socket,
  { host, port, username, password }: BrowserOptions['proxy'],
): Promise<void> {
  const read = async (length: number): Promise<Buffer> => {
    for (;;) {
      const bytes = length === 0 ? Buffer.alloc(0) : (socket.read(length) as Buffer | null);
      if (bytes) return bytes;
      await once(socket, 'readable');
      if (socket.readableEnded || socket.destroyed) throw new Error('It has left.');
    }
  };
  const field = async (): Promise<Buffer> => read((await read(1))[0]!);

  const isOffered = (await read(1))[0] === VERSION && (await field()).includes(WITH_PASSWORD);
  if (!isOffered || !(await isOfThisUser(socket))) return void socket.end(Buffer.of(VERSION, 0xff));
  socket.write(Buffer.of(VERSION, WITH_PASSWORD));
  await read(1);
  const login = `${(await field()).toString()}:${(await field()).toString()}`;
  if (login !== `${username}:${password}`) return void socket.end(Buffer.of(1, 1));
  socket.write(Buffer.of(1, 0));

  const kind = (await read(4))[3]!;
  const address = await (kind in ADDRESS_BYTES ? read(ADDRESS_BYTES[kind]!) : field());
  const name =
    kind === 1
      ? address.join('.')
      : kind === 4
        ? `[${address.toString('hex').replace(/.{4}(?!$)/g, '$&:')}]`
        : address.toString();
  const path = `${name}:${(await read(2)).readUInt16BE()}`;
  const headers = { 'proxy-authorization': `Basic ${Buffer.from(login).toString('base64')}` };
  const [, tunnel] = (await once(
    request({ host, port, method: 'CONNECT', path, headers, agent: false }).end(),
    'connect',
  )) as [unknown, Socket];
  socket.write(Buffer.of(VERSION, 0, 0, 1, 0, 0, 0, 0, 0, 0));
  tunnel.setNoDelay().on('error', () => socket.destroy());
  socket.once('close', () => tunnel.destroy());
  socket.pipe(tunnel).pipe(socket);
}

/** The password is not enough, because other users of the machine can read it on the browser's command line. */
async function isOfThisUser({ remotePort = 0, localPort = 0 }: Socket): Promise<boolean> {
  const [from, to] = [remotePort, localPort].map(
    (port) => `:${port.toString(16).toUpperCase().padStart(4, '0')}`,
  );
  const rows = (await readFile('/proc/net/tcp', 'latin1'))
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  return rows.some(
    (row) => row[1]?.endsWith(from!) && row[2]?.endsWith(to!) && Number(row[7]) === process.geteuid!(),
  );
}
