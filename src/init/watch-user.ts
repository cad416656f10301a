import type { IncomingMessage } from 'node:http';
import { json as readJson } from 'node:stream/consumers';
import { PreviewedSite } from '../preview/previewed-site.js';
import { json, serveShell, type Content } from '../preview/server.js';
import type { Request } from '../play/request.js';
import { bundle } from '../system/bundles.js';
import type { Job } from '../system/job.js';
import type { PanelState, Report } from './in-page/actions.js';
import { PANEL_HTML } from './panel-page.js';
import { linesOf } from './scene-text.js';
import type { StepList } from './step-list.js';

/** Serves the input to the user's own browser, and adds their actions to `steps`. `finished` resolves on "Finish". */
export async function watchUser(
  request: Request,
  file: string,
  steps: StepList,
  port: number,
  job: Job,
): Promise<{ url: string; finished: Promise<void> }> {
  let finish!: () => void;
  const finished = new Promise<void>((resolve) => (finish = resolve));
  let lastNumber = 0;
  const url = await serveShell(port, job, async (origin) => {
    const site = await PreviewedSite.open(request, origin, job, bundle('init-watcher'));
    const answer = async (name: string, asked: IncomingMessage): Promise<Content | undefined> => {
      if (name === 'panel.js') return { type: 'text/javascript', body: bundle('init-panel') };
      if (asked.method !== 'POST') return undefined;
      if (name === 'open') {
        site.ignoreCookies(asked.headers.cookie);
        steps.restartAt(site.describe().url.slice(origin().length));
      }
      if (name === 'act') {
        const { number, action } = (await readJson(asked)) as Report;
        if (number > lastNumber) steps.add(action);
        lastNumber = Math.max(lastNumber, number);
      }
      if (name === 'undo') steps.removeLast();
      // Wait a moment, so that the panel gets its response before the server closes.
      if (name === 'finish') setTimeout(finish, 100);
      const { url, width, height } = site.describe();
      const state: PanelState = {
        url,
        width,
        height,
        file,
        siteOrigin: site.parts.input.url.origin,
        steps: linesOf(steps.entries),
      };
      return json(state);
    };
    return { html: PANEL_HTML, site: () => site, answer };
  });
  return { url, finished };
}
