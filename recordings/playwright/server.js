// Stands in for the server of your app.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const page = readFileSync(new URL('../tasks/index.html', import.meta.url));
createServer((_request, response) => response.setHeader('content-type', 'text/html').end(page)).listen(
  process.env.PORT,
  '127.0.0.1',
);
