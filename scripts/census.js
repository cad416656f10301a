// Lists the browsers' asynchronous APIs that census/classes.js does not classify. Arguments choose the browsers. This
// is a script and not a test, so that a new browser version does not fail `npm test`.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describedMembers } from './census/described.js';
import { survey } from './census/survey.js';
import { setUpProject } from './set-up.js';

await setUpProject('both');
const { Browsers, findBrowser } = await import('../dist/driver/index.js');
const { Job } = await import('../dist/system/job.js');
const { census } = await import('./census/classes.js');

const classes = new Map(census());
const classOf = (member) => classes.get(member);
const EVENTS_OF_DOM =
  /^(Window|Document|Element|ShadowRoot|(HTML|HTMLBody|HTMLFrameSet|MathML|SVG|SVGSVG)Element)\.(?=on)/;
const SHARED_SCOPES = /^(Window|(Dedicated)?WorkerGlobalScope)\.|^ServiceWorkerGlobalScope\.(?=onmessage)/;
const nameInTable = (member) => member.replace(EVENTS_OF_DOM, 'DOM.').replace(SHARED_SCOPES, 'self.');

const SURVEY = `(${survey})(${JSON.stringify(await describedMembers())})`;
const SCRIPTS = {
  '/worker.js': `postMessage(${SURVEY})`,
  '/service-worker.js': `const found = ${SURVEY}; onmessage = ({ source }) => source.postMessage(found)`,
};
const IN_ALL_SCOPES = `Promise.all([
  ${SURVEY},
  new Promise((resolve) => (new Worker('/worker.js').onmessage = ({ data }) => resolve(data))),
  new Promise((resolve) => {
    navigator.serviceWorker.onmessage = ({ data }) => resolve(data);
    navigator.serviceWorker.register('/service-worker.js');
    navigator.serviceWorker.ready.then(({ active }) => active.postMessage(0));
  }),
]).then(JSON.stringify)`;

// This server acts as the browser's proxy, so the browser reaches no other host.
const server = createServer(({ url }, response) => {
  const script = URL.canParse(url) && SCRIPTS[new URL(url).pathname];
  response.setHeader('content-type', script ? 'text/javascript' : 'text/html').end(script ?? '<p>census');
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const proxy = { host: '127.0.0.1', port: server.address().port, username: '', password: '' };

async function membersIn(browser) {
  const job = new Job();
  try {
    const options = {
      viewport: { width: 320, height: 200 },
      scale: 1,
      colorScheme: 'light',
      proxy,
      preload: '',
    };
    const tab = await new Browsers(job).openTab(await findBrowser({ browser }, job), options, job);
    await tab.navigate('http://localhost/');
    return [
      ...new Set(
        JSON.parse(await tab.evaluate(IN_ALL_SCOPES))
          .flat()
          .map(nameInTable),
      ),
    ].sort();
  } finally {
    await job.end();
  }
}

for (const browser of process.argv.length > 2 ? process.argv.slice(2) : ['chrome', 'firefox']) {
  const members = await membersIn(browser);
  const count = (wanted) => members.filter((member) => classOf(member) === wanted).length;
  const unclassed = members.filter((member) => !classOf(member));
  console.log(
    `${browser}: ${count('clocked')} under the clock, ${count('harmless')} harmless, ${count('warned')} warned of, ${unclassed.length} not classed`,
  );
  for (const member of unclassed) console.log(`  ${member}`);
  if (unclassed.length > 0) process.exitCode = 1;
}
server.close().closeAllConnections();
