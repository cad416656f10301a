// Makes the manual's pictures from `recordings`. Arguments pick pictures by part of their name. Needs the npm registry.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { buildProject, stop } from './set-up.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await buildProject();
process.env.PASSWORD = 'not-a-real-one';

async function node(args, wantedStatus = 0) {
  const [status] = await once(spawn(process.execPath, args, { stdio: 'inherit' }), 'close');
  if (status !== wantedStatus) stop(`node ${args.join(' ')} exited with ${status}.`);
}

const scene =
  (name, ...flags) =>
  (output) =>
    node(['dist/cli/main.js', 'run', `recordings/${name}.yaml`, '-o', output, '--strict', ...flags]);

const demo =
  (name, ...flags) =>
  (output) => {
    if (!existsSync('recordings/demos/node_modules'))
      spawnSync('npm install --ignore-scripts --no-package-lock --no-audit --no-fund', {
        cwd: 'recordings/demos',
        shell: true,
        stdio: 'inherit',
      });
    return scene(`demos/${name}`, '--fps', '25', ...flags)(output);
  };

async function choosePort() {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  process.env.PORT = probe.address().port;
  await once(probe.close(), 'close');
}

const PICTURES = {
  'tasks.gif': scene('tasks'),
  'tutorial.gif': scene('tutorial/demo'),
  'invoices.gif': scene('members/invoices'),
  'invite.gif': scene('invite/invite'),
  'phone.gif': scene('phone'),
  'logo.gif': scene('logo', '--width', '480', '--fps', '25'),
  async 'replayed.webp'(output) {
    const site = createServer((_, response) => response.end(readFileSync('recordings/tour/index.html')));
    await once(site.listen(0, '127.0.0.1'), 'listening');
    process.env.SITE = `http://127.0.0.1:${site.address().port}/`;
    const har = 'recordings/site.har';
    await scene('live', '--save-har', har)(output);
    site.close();
    await scene('live', '--har', har)(output);
    rmSync(har);
  },
  async 'chat.gif'(output) {
    await choosePort();
    await scene('chat/chat')(output);
  },
  'orders.gif': scene('orders/orders'),
  async 'planning.gif'(output) {
    await choosePort();
    await node(['node_modules/@playwright/test/cli.js', 'test', '-c', 'recordings/playwright']);
    const trace = 'test-results/tasks-planning/trace.zip';
    await node(['dist/cli/main.js', 'run', trace, '--har', trace, '-o', output, '--fps', '25', '--strict']);
    rmSync('test-results', { recursive: true });
  },
  async 'from-code.gif'(output) {
    await node(['recordings/from-code.js']);
    renameSync('from-code.gif', output);
  },
  async 'report.png'(output) {
    const sides = ['recordings/tasks.yaml', 'recordings/report/changed.yaml'];
    await node(['dist/cli/main.js', 'compare', ...sides, '--out', 'recordings/tasks-comparison'], 3);
    await scene('report/report')(output);
  },
  'demo-sketch.gif': demo('sketch', '--output-width', '800'),
  'demo-api.webp': demo('api', '--output-width', '800', '--crf', '12'),
  'demo-phone.webp': demo('phone', '--output-width', '330', '--crf', '12'),
};

const wanted = process.argv.slice(2);
for (const [name, make] of Object.entries(PICTURES))
  if (wanted.length === 0 || wanted.some((part) => name.includes(part))) await make(`docs/pictures/${name}`);
