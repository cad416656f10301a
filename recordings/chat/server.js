// Stands in for a chat service: it thinks for a moment, and then streams its answer word by word.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const ANSWER =
  'Each word comes when the server sent it, however fast or slow this machine takes its pictures.';

createServer(async ({ method }, response) => {
  if (method === 'GET') return response.end(readFileSync(new URL('index.html', import.meta.url)));
  response.writeHead(200, { 'content-type': 'text/plain' }).flushHeaders();
  await sleep(700);
  for (const word of ANSWER.split(' ')) {
    response.write(`${word} `);
    await sleep(70);
  }
  response.end();
}).listen(process.argv[2] ?? process.env.PORT, '127.0.0.1');
