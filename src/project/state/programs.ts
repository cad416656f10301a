import { findBrowser, findOnGrid } from '../../driver/index.js';
import { findFfmpeg } from '../../encode/index.js';
import type { Settings } from '../../options/schema.js';
import type { Request } from '../../play/request.js';
import { isStill } from '../../record/stills.js';
import { packageManifest } from '../../system/bundles.js';
import type { Job } from '../../system/job.js';

/** Stands for the version of a browser that does not tell it. */
export const UNKNOWN_VERSION = 'unknown';

/** By the program's name. */
export type Versions = Record<string, string>;

/** Finds the versions of the programs that would make a clip. Each is asked once. */
export class ProgramVersions {
  private readonly asked = new Map<string, Promise<Versions>>();

  /** What `job` is warned of is dropped, because the recording says it again. */
  constructor(private readonly job: Job) {}

  async of({ settings, outputs }: Request): Promise<Versions> {
    const { grid, browser, browserPath, driverPath, headed, ffmpegPath } = settings;
    const found = await Promise.all([
      this.once([grid, browser, browserPath, driverPath, headed], () => this.ofBrowser(settings)),
      outputs.every(isStill) ? {} : this.once([ffmpegPath], () => this.ofFfmpeg(settings)),
    ]);
    return { pagereel: packageManifest().version, ...found[0], ...found[1] };
  }

  private async ofBrowser(settings: Settings): Promise<Versions> {
    const { browser, version = UNKNOWN_VERSION } = await (settings.grid
      ? findOnGrid(new URL(settings.grid), settings, this.job)
      : findBrowser(settings, this.job));
    return { [browser]: version };
  }

  private async ofFfmpeg({ ffmpegPath }: Settings): Promise<Versions> {
    const { version } = await findFfmpeg(ffmpegPath, this.job.signal);
    // What follows the number names a distribution's package.
    return { ffmpeg: /^n?(\d+(\.\d+)+)/.exec(version)?.[1] ?? version };
  }

  private once(facts: unknown[], ask: () => Promise<Versions>): Promise<Versions> {
    const key = JSON.stringify(facts);
    if (!this.asked.has(key)) this.asked.set(key, ask());
    return this.asked.get(key)!;
  }
}
