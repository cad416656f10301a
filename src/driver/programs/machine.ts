import { homedir, tmpdir } from 'node:os';
import { PACKAGE_ROOT } from '../../system/bundles.js';

/** Everything that the search knows about its host, so that tests can hand it another. */
export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  /** The top of the file system, under which the usual install places are. */
  root: string;
  home: string;
  temporary: string;
  packageRoot: string;
  mayDownload: boolean;
}

export function thisMachine(): Machine {
  return {
    platform: process.platform,
    env: process.env,
    root: '/',
    home: homedir(),
    temporary: tmpdir(),
    packageRoot: PACKAGE_ROOT,
    mayDownload: !/^(true|1)$/i.test(process.env.SE_OFFLINE ?? ''),
  };
}
