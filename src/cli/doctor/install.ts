import { spawnSync } from 'node:child_process';
import { InterruptedError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import { examine, lookFor, type Checklist, type Findings } from './examine.js';
import { mayInstallUnasked, type Host } from './host.js';
import { NEEDS, needsOf, type Need } from './needs.js';
import { findPackageManager, type PackageManager } from './package-managers.js';

/** Installs as many of `needs` as it can, lists the rest for the user, and examines the machine again. */
export async function install(needs: Need[], checklist: Checklist, host: Host, job: Job): Promise<Findings> {
  const manager = findPackageManager(host);
  const packages = [...new Set(needs.flatMap((need) => manager?.packages[need] ?? []))];
  let isAllowed = true;
  if (manager && packages.length > 0) {
    host.say(`To install with ${manager.name}: ${packages.join(' ')}`);
    isAllowed = mayInstallUnasked(host) || (await host.confirm?.('Install them now?')) === true;
    if (isAllowed) await installPackages(packages, manager, host);
    else host.say(`Nothing was installed. To do it yourself: ${manager.byHand} ${packages.join(' ')}`);
  }

  let findings = await examine(checklist, host, job);
  if (isAllowed && host.mayDownload && !checklist.browserPath && !checklist.driverPath) {
    for (const { name, found } of findings.browsers) {
      if (found ?? name === 'webkit') continue;
      host.say(`Asking Selenium Manager to download what ${name} lacks.`);
      if ((await lookFor(name, {}, host, job)).found) findings = await examine(checklist, host, job);
    }
  }

  const { required } = needsOf(findings, checklist, host);
  if (required.length > 0) host.say('Still to install, with your package manager or from the maker:');
  for (const need of required) host.say(`  - ${NEEDS[need]}`);
  return findings;
}

async function installPackages(packages: string[], manager: PackageManager, host: Host): Promise<void> {
  // Go on if the refresh fails: one unreachable package source fails it, and the others may have the packages.
  if (manager.refresh) runInTerminal(manager.refresh, host);
  const offered = await manager.offered(packages);
  const unknown = packages.filter((name) => !offered.includes(name));
  if (unknown.length > 0) host.say(`${manager.name} does not offer ${unknown.join(', ')}.`);
  if (offered.length > 0) runInTerminal(manager.install(offered), host);
}

/** Not a `Child`: sudo needs the terminal, and a package manager must not be killed halfway. */
function runInTerminal([command = '', ...args]: string[], host: Host): void {
  host.say(`$ ${[command, ...args].join(' ')}`);
  const env = { ...host.env, DEBIAN_FRONTEND: 'noninteractive' };
  const { status, signal, error } = spawnSync(command, args, { env, stdio: 'inherit' });
  if (signal === 'SIGINT') throw new InterruptedError();
  if (status !== 0) host.say(`${command} failed (${error?.message ?? signal ?? `exit code ${status}`}).`);
}
