// Which files in the `--out` folder an earlier run wrote. Only those are ever replaced or removed.
import { lstatSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { BASELINE_FILES, BASELINE_FORMAT, MANIFEST } from '../baseline/format.js';
import { readIfThere, readStored } from '../staged-folder.js';
import {
  DATA,
  INDEX_FORMAT,
  isPlainName,
  MARK,
  NEW_BASELINE,
  PAGE,
  PICTURES,
  REPORT_FORMAT,
  SIGNATURE,
  SUMMARIES,
  VIDEO,
} from './files.js';

/** Of one report or of an index. With an index come the reports that it links to, except those that are `kept`. */
export async function earlierFiles(folder: string, kept: string[] = []): Promise<string[]> {
  const files = [...(await filesOfReport(folder)), ...(await earlierSummaries(folder))];
  const page = await textOf(join(folder, PAGE));
  if (!page.includes(MARK)) return files;
  const keptNames = new Set(kept.map((name) => name.toLowerCase()));
  for (const name of linksIn(page)) {
    const isFolder = lstatSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory();
    if (isFolder && !keptNames.has(name.toLowerCase()))
      files.push(...(await filesOfReport(join(folder, name))).map((file) => `${name}/${file}`));
  }
  return [...new Set([...files, PAGE])];
}

export async function earlierSummaries(folder: string): Promise<string[]> {
  const { data, ...texts } = SUMMARIES;
  const files: string[] = (await readStored('--out', join(folder, data), INDEX_FORMAT)) ? [data] : [];
  for (const name of Object.values(texts))
    if ((await textOf(join(folder, name))).includes(MARK)) files.push(name);
  return files;
}

async function filesOfReport(folder: string): Promise<string[]> {
  const report = await readStored('--out', join(folder, DATA), REPORT_FORMAT);
  if (!report) return [];
  const count = report.damage ? Infinity : Number(report.pictures);
  const pictures = (await readdir(join(folder, PICTURES)).catch(() => []))
    .filter((name) => /^(0|[1-9]\d*)\.png$/.test(name) && parseInt(name) < count)
    .map((name) => `${PICTURES}/${name}`);
  const hasPage = (await textOf(join(folder, PAGE))).includes(SIGNATURE);
  const hasBaseline =
    lstatSync(join(folder, NEW_BASELINE), { throwIfNoEntry: false })?.isDirectory() &&
    (await readStored('--out', join(folder, NEW_BASELINE, MANIFEST), BASELINE_FORMAT));
  const baseline = hasBaseline ? BASELINE_FILES.map((name) => `${NEW_BASELINE}/${name}`) : [];
  return [...pictures, ...baseline, VIDEO, ...(hasPage ? [PAGE] : []), DATA];
}

function linksIn(page: string): string[] {
  const names = [...page.matchAll(/<a href="((?:[\w.-]|%[\dA-F]{2})+)\/index\.html">/g)].map(([, name]) =>
    new URLSearchParams(`=${name}`).get(''),
  );
  return [...new Set(names)].filter(isPlainName);
}

function textOf(path: string): Promise<string> {
  return readIfThere('--out', path).catch(() => '');
}
