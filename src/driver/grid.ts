import { get as getPlain, type IncomingMessage } from 'node:http';
import { get as getSecure } from 'node:https';
import { json } from 'node:stream/consumers';
import { BROWSER_NAMES, type BrowserName } from '../options/browsers.js';
import { messageOf, RecordingError, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import type { BrowserRequest } from './programs/index.js';

const LONGEST_STATUS_MS = 15_000;

/** A browser that a Selenium Grid offers. */
export interface GridBrowser {
  browser: BrowserName;
  version: string | undefined;
  /** The Grid's URL, without a trailing slash. It may hold a user name and a password. */
  grid: string;
  freeSlots: number;
  /** The address from which this machine connects to the Grid. */
  localAddress: string;
}

interface Slot {
  session: unknown;
  stereotype?: { browserName?: string; browserVersion?: string };
}

interface GridNode {
  availability?: string;
  maxSessions?: number;
  slots?: Slot[];
}

/** Asks a Grid which browsers it has. A Grid that lists no nodes is accepted, because it may start them on demand. */
export async function findOnGrid(url: URL, request: BrowserRequest, job: Job): Promise<GridBrowser> {
  if (request.browserPath ?? request.driverPath)
    throw new UsageError(
      "--browser-path and --driver-path do not apply to a Grid. Set them in its nodes' configuration.",
    );
  const path = url.pathname.replace(/(\/ui\b.*|\/+)$/, '');
  const grid = Object.assign(new URL(url), { pathname: path, search: '', hash: '' }).href.replace(/\/$/, '');
  const { nodes, localAddress } = await readStatus(grid, job);
  const offered = BROWSER_NAMES.filter((name) => nodes.some((node) => slotsFor(name, node).length > 0));
  const browser = request.browser ?? offered[0] ?? 'chrome';
  if (nodes.length > 0 && !offered.includes(browser)) {
    const fix = offered[0]
      ? `Add a node that has it, or use --browser ${offered[0]}.`
      : 'Add a node that has it.';
    throw new UsageError(`The Grid at ${url.origin} has no ${browser}. ${fix}`);
  }
  const version =
    nodes.flatMap((node) => slotsFor(browser, node))[0]?.stereotype?.browserVersion || undefined;
  const freeSlots = nodes.reduce((sum, node) => sum + freeSlotsFor(browser, node), 0);
  job.log(`Using ${browser} on the Grid at ${url.origin}, with ${freeSlots} free slots`);
  return { browser, version, grid, freeSlots, localAddress };
}

/** A node may name an address that only the Grid can reach, so its sockets are opened through the Grid's address. */
export function socketUrlOn({ grid }: GridBrowser, offered: unknown): string {
  const path = /\/session\/[^/]+\/se\/\w+$/.exec(String(offered))?.[0];
  if (typeof offered !== 'string')
    throw new RecordingError(
      "The Grid's node offers no CDP or BiDi socket. Use Selenium Grid 4, with both enabled.",
    );
  return path ? `${grid.replace(/^http/, 'ws').replace(/\/wd\/hub$/, '')}${path}` : offered;
}

function slotsFor(browser: BrowserName, { slots = [] }: GridNode): Slot[] {
  return slots.filter(({ stereotype }) => stereotype?.browserName === browser);
}

function freeSlotsFor(browser: BrowserName, node: GridNode): number {
  const room = (node.maxSessions ?? Infinity) - (node.slots ?? []).filter(({ session }) => session).length;
  return Math.min(room, slotsFor(browser, node).filter(({ session }) => !session).length);
}

async function readStatus(grid: string, job: Job): Promise<{ nodes: GridNode[]; localAddress: string }> {
  const ask = async (): ReturnType<typeof readStatus> => {
    const signal = AbortSignal.any([job.signal, AbortSignal.timeout(LONGEST_STATUS_MS)]);
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      (grid.startsWith('https:') ? getSecure : getPlain)(
        `${grid}/status`,
        { agent: false, signal },
        resolve,
      ).on('error', reject),
    );
    const localAddress = response.socket.localAddress!;
    const status = (await json(response).catch(() => undefined)) as
      { value?: { nodes?: GridNode[] } } | undefined;
    if (response.statusCode !== 200) throw new Error(`the answer was ${response.statusCode}`);
    if (!status?.value) throw new Error('it does not answer as a Grid does');
    return {
      nodes: (status.value.nodes ?? []).filter(({ availability }) => availability === 'UP'),
      localAddress,
    };
  };
  return job.guard(
    ask().catch((error: Error & { code?: string }) => {
      throw new RecordingError(
        `Cannot reach a Selenium Grid at ${new URL(grid).origin}: ${messageOf(error) || error.code}. Check --grid, and that the Grid is running.`,
      );
    }),
  );
}
