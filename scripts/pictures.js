// Makes the manual's pictures from the scenes in `recordings`: all, or those whose name contains an argument. It needs the npm registry.
import { spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildProject, stop } from './set-up.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await buildProject();

function node(args, wantedStatus = 0) {
  const env = { ...process.env, PASSWORD: 'not-a-real-one' };
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit', env });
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
    scene(`demos/${name}`, '--fps', '25', ...flags)(output);
  };

const PICTURES = {
  'tasks.gif': scene('tasks'),
  'tutorial.gif': scene('tutorial/demo'),
  'invoices.gif': scene('members/invoices'),
  'phone.gif': scene('phone'),
  'logo.gif': scene('logo', '--width', '480', '--fps', '25'),
  'tour.webp': scene('tour', '--fps', '20', '--output-width', '560', '--crf', '30'),
  'from-code.gif'(output) {
    node(['recordings/from-code.js']);
    renameSync('from-code.gif', output);
  },
  'report.png'(output) {
    const sides = ['recordings/tasks.yaml', 'recordings/report/changed.yaml'];
    node(['dist/cli/main.js', 'compare', ...sides, '--out', 'recordings/tasks-comparison'], 3);
    scene('report/report')(output);
  },
  'demo-sketch.gif': demo('sketch', '--output-width', '800'),
  'demo-api.webp': demo('api', '--output-width', '800', '--crf', '25'),
  'demo-phone.webp': demo('phone', '--output-width', '330', '--crf', '20'),
};

const wanted = process.argv.slice(2);
for (const [name, make] of Object.entries(PICTURES))
  if (wanted.length === 0 || wanted.some((part) => name.includes(part))) make(`docs/pictures/${name}`);
