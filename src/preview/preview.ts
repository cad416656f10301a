import { KeptScene } from '../changes/kept-scene.js';
import { isScene, type Request } from '../play/request.js';
import { runBefore } from '../play/server.js';
import { bundle } from '../system/bundles.js';
import { messageOf } from '../system/errors.js';
import { FileWatch } from '../system/file-watch.js';
import { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { PlayedScene } from './played-scene.js';
import { PreviewedSite } from './previewed-site.js';
import { SCRUBBER_HTML } from './scrubber-page.js';
import type { PreviewState } from './scrubber/state.js';
import { json, serveShell, type Content, type Shell } from './server.js';

const LONGEST_BEGIN_MS = 1000;

interface PreviewedInput {
  /** It is called again whenever a file that `onFile` has heard of is saved. */
  load(onFile: (path: string) => void): Promise<Request>;
  /** Takes secrets out of a message. */
  redact(text: string): string;
}

/** Serves an input with a scrubber around it, until the job ends. Resolves to the scrubber's URL. */
export function startPreview(source: PreviewedInput, port: number, job: Job): Promise<string> {
  return serveShell(port, job, async (origin) => {
    const preview = new Preview(source, origin, job);
    await preview.reload();
    return preview;
  });
}

class Preview implements Shell {
  readonly html = SCRUBBER_HTML;
  private readonly watch = new FileWatch();
  private loaded!: { site: PreviewedSite; scene: PlayedScene | undefined; job: Job };
  /** Removes the cookies that the site set before the last save. */
  private readonly expiries: string[] = [];
  private readonly kept: KeptScene;
  private version = 0;
  private problem: string | undefined;

  constructor(
    private readonly source: PreviewedInput,
    private readonly origin: () => string,
    private readonly job: Job,
  ) {
    this.kept = new KeptScene(job);
    job.stack.defer(() => this.loaded?.job.end());
  }

  site(): PreviewedSite {
    return this.loaded.site;
  }

  async answer(name: string): Promise<Content | undefined> {
    if (name === 'scrubber.js') return { type: 'text/javascript', body: bundle('scrubber') };
    if (name === 'forget')
      return { ...json(null), cookies: [...this.expiries.splice(0), ...this.site().forgetVisit()] };
    if (name === 'state') return json(await this.state());
    return this.loaded.scene?.picture(Number(/^frames\/\d+\/(\d+)$/.exec(name)?.[1]));
  }

  async reload(): Promise<void> {
    const { job: whole, watch } = this;
    const request = await this.source.load(watch.add);
    const job = new Job({
      signal: whole.signal,
      onWarning: ({ code, message }) => whole.warn(code, message),
      onLog: (message) => whole.log(message),
      onFile: watch.add,
      onWaiting: (message) => whole.sayWaiting(message),
    });
    const opening = runBefore([request], job).then(() => PreviewedSite.open(request, this.origin, job));
    const site = await opening.catch(async (error: Error) => {
      await job.end();
      throw error;
    });
    void this.loaded?.job.end();
    this.expiries.push(...(this.loaded?.site.forgetVisit() ?? []));
    this.loaded = {
      site,
      scene:
        isScene(request) || request.redact
          ? new PlayedScene(request, this.kept, this.loaded?.scene?.wanted ?? 0, job)
          : undefined,
      job,
    };
    this.problem = undefined;
    this.version++;
  }

  private async state(): Promise<PreviewState> {
    // A file that is saved half-written must not end the preview.
    if (this.watch.takeChanged().length > 0)
      await this.reload().catch((error: unknown) => (this.problem = messageOf(error)));
    const { site, scene } = this.loaded;
    // Kept frames are ready sooner than the scrubber would ask again.
    if (scene) await withDeadline(scene.begun, LONGEST_BEGIN_MS, () => undefined);
    const redact = (text: string): string => this.source.redact(text);
    const [played, page] = [scene?.state(), site.describe()];
    return {
      ...page,
      label: redact(page.label),
      version: this.version,
      notes: [this.problem, ...(scene?.notes ?? []), scene?.waiting]
        .filter((note) => note !== undefined)
        .map(redact),
      scene: played && {
        ...played,
        steps: played.steps.map((step) => ({ ...step, label: redact(step.label) })),
      },
    };
  }
}
