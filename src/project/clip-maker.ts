import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { hasNumbering, type Delivery } from '../encode/index.js';
import type { Caller } from '../play/caller.js';
import type { Request } from '../play/request.js';
import { startCommands } from '../play/run.js';
import { runBefore } from '../play/server.js';
import { AnswerNotes } from '../proxy/index.js';
import { recordRequest } from '../record/record.js';
import { Job } from '../system/job.js';
import { Secrets } from '../system/secrets.js';
import { isTemporary } from '../system/temporary.js';
import type { Warning, WarningCode } from '../system/warnings.js';
import { digestOfFile, MISSING, type ProjectFiles } from '../changes/files.js';
import type { Entry, LockFile } from './state/lock-file.js';
import { UNKNOWN_VERSION, type ProgramVersions, type Versions } from './state/programs.js';
import { recipeOf } from '../changes/recipe.js';
import { doubtFrom } from '../changes/warnings.js';
import { Sites, type Digester } from '../changes/sites.js';

/** What the clips of one build share. */
export interface BuildState {
  lock: LockFile;
  files: ProjectFiles;
  programs: ProgramVersions;
  check: boolean;
  force: boolean;
}

export interface Made {
  status: 'made' | 'same' | 'kept' | 'stale' | 'failed';
  reason?: string;
  warningDetails: Warning[];
  /** The names of the files that it read, of all its outputs, and of those that were written. */
  used: string[];
  outputs: string[];
  written: string[];
}

/** Records the clip if it is out of date, or with `check` only finds that out. */
export async function makeClip(
  name: string,
  request: Request,
  state: BuildState,
  caller: Caller,
): Promise<Made> {
  const job = new Job(caller);
  try {
    // These may make the very files that the clip is checked by.
    await startCommands([request], caller, job);
    const [versions, digester] = await job.guard(
      Promise.all([state.programs.of(request), state.lock.digesterFor(secretsOf(request))]),
    );
    return await new ClipMaker(name, request, state, versions, digester, job).make(caller);
  } finally {
    await job.end();
  }
}

class ClipMaker {
  private hasAsked = false;

  constructor(
    private readonly name: string,
    private readonly request: Request,
    private readonly state: BuildState,
    private readonly versions: Versions,
    private readonly digester: Digester,
    private readonly job: Job,
  ) {}

  async make(caller: Caller): Promise<Made> {
    const { lock, check, force } = this.state;
    const entry = force ? 'that was asked for' : lock.entryOf(this.name);
    const reason = typeof entry === 'string' ? entry : await this.job.guard(this.whyStale(entry));
    if (reason === undefined) return this.kept(entry as Entry);
    if (check) return { status: 'stale', reason, warningDetails: [], used: [], outputs: [], written: [] };
    this.job.log(`Recording ${this.name}, because ${reason}`);
    // Even a GET can leave a trace on a site.
    if (this.hasAsked) await runBefore([this.request], this.job);
    return { reason, ...(await this.record(caller)) };
  }

  private async whyStale(entry: Entry): Promise<string | undefined> {
    const { request, versions, digester, job } = this;
    const { files } = this.state;
    if (digester(recipeOf(request, files).text) !== entry.recipe) return 'its scene or options have changed';
    for (const [program, version] of Object.entries(versions))
      if (entry.programs[program] !== version)
        return entry.programs[program]
          ? `${program} is now ${version}, and was ${entry.programs[program]}`
          : `it was not made with ${program}`;
    for (const states of [entry.outputs, entry.files]) {
      const changed = await files.firstChanged(states);
      if (changed !== undefined) return files.describeChange(changed, states[changed]!);
    }
    if (entry.doubt) return `it cannot be checked: ${entry.doubt}`;
    if (Object.keys(entry.answers).length === 0) return undefined;
    this.hasAsked = true;
    return (await Sites.of(request, digester, job)).firstChange(entry);
  }

  /** Its warnings are repeated, because they are still true of its files. */
  private kept({ warnings, files, outputs }: Entry): Made {
    const message = `It was recorded with this warning. "pagereel build ${this.name} --force" shows the details.`;
    for (const code of warnings) this.job.warn(code, message);
    const names = { used: Object.keys(files), outputs: Object.keys(outputs), written: [] };
    return { status: 'kept', warningDetails: this.job.warnings, ...names };
  }

  private async record(caller: Caller): Promise<Made> {
    const { name, request, digester, job } = this;
    const { files, lock } = this.state;
    const recipe = recipeOf(request, files);
    const stamps = new Map<string, string>();
    const use = (file: string): void => void (stamps.has(file) || stamps.set(file, files.stampOf(file)));
    recipe.files.forEach(use);
    const answerNotes = new AnswerNotes();
    const [outputs, written]: [string[], string[]] = [[], []];
    const beforeCommit = (deliveries: Delivery[]): Promise<Delivery[]> =>
      withoutUnchanged(deliveries, (path, isWritten) => {
        outputs.push(files.nameOf(path));
        if (isWritten) written.push(files.nameOf(path));
      });
    const { width, height, warningDetails, verification } = await recordRequest(
      { ...request, before: undefined },
      {
        ...caller,
        onFile: (path) => isTemporary(path) || use(files.nameOf(path)),
        answerNotes,
        beforeCommit,
      },
    );
    const made = { warningDetails, used: [...stamps.keys()].sort(), outputs, written };
    if (verification?.problem) {
      await lock.set(name, undefined);
      return { ...made, status: 'failed', reason: verification.problem };
    }

    const statesOf = async (names: string[]): Promise<Record<string, string>> => {
      const states: Array<[string, string]> = [];
      for (const each of names) states.push([each, await files.stateOf(each)]);
      return Object.fromEntries(states);
    };
    const [usedStates, outputStates] = [await statesOf(made.used), await statesOf(outputs)];
    const warnings = [...new Set(warningDetails.map(({ code }) => code))].sort();
    const sites = await Sites.of(request, digester, job);
    const { answers = [], doubt: ofSites } = await job.guard(sites.findingsOf(answerNotes));
    const moved = made.used.find((each) => files.stampOf(each) !== stamps.get(each));
    const doubt =
      ofSites ?? (moved ? `${moved} changed while it was recorded` : this.doubtOf(warnings, usedStates));
    await lock.set(name, {
      programs: this.versions,
      recipe: digester(recipe.text),
      ...(doubt
        ? { doubt, files: {}, ...sites.toStore([]) }
        : { files: usedStates, ...sites.toStore(answers) }),
      ...{ outputs: outputStates, width, height, warnings },
    });
    return { ...made, status: written.length > 0 ? 'made' : 'same' };
  }

  private doubtOf(warnings: WarningCode[], states: Entry['files']): string | undefined {
    const secrets = new Secrets(
      this.request.secrets.map((value) => ({ name: 'SECRET', value, isSecret: true })),
    );
    // A page may make up the name of a file that is not there from what was typed.
    if (
      Object.entries(states).some(
        ([name, state]) => state === MISSING && secrets.hide(basename(name)) !== basename(name),
      )
    )
      return 'it asks for a file whose name holds a secret';
    const doubt = doubtFrom(warnings, this.request.settings.allow);
    if (doubt) return doubt;
    return Object.values(this.versions).includes(UNKNOWN_VERSION)
      ? "the browser's version is not known"
      : undefined;
  }
}

/** Leaves out each file that is there already, byte for byte. `onOutput` hears of all. */
async function withoutUnchanged(
  deliveries: Delivery[],
  onOutput: (path: string, isWritten: boolean) => void,
): Promise<Delivery[]> {
  const left: Delivery[] = [];
  for (const delivery of deliveries) {
    const moves: Delivery['moves'] = [];
    for (const { from, to } of delivery.moves) {
      const isAlike =
        from !== undefined && statSync(to, { throwIfNoEntry: false })?.size === statSync(from).size;
      const isSame = isAlike && (await digestOfFile(from)) === (await digestOfFile(to));
      if (!isSame) moves.push({ from, to });
      // By the name that the user gave, so that a link which comes to lead elsewhere is noticed.
      if (from !== undefined) onOutput(hasNumbering(delivery.given) ? to : delivery.given, !isSame);
    }
    left.push({ ...delivery, moves });
  }
  return left;
}

/** All in a request that may be a password. */
function secretsOf({ secrets, input, settings: { header, cookie } }: Request): string[] {
  const hasLogin = /^[^/]*\/\/[^/]*@|^https?:.*\?/i.test(input);
  return [...secrets, ...[...header, ...cookie].map(({ value }) => value), ...(hasLogin ? [input] : [])];
}
