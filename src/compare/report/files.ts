// The files of a report, and those of an index of reports.

export const REPORT_FORMAT = { format: 'pagereel-report', version: 1 } as const;
export const INDEX_FORMAT = { format: 'pagereel-summary', version: 1 } as const;
export const [PAGE, DATA, VIDEO] = ['index.html', 'report.json', 'comparison.mp4'];
export const PICTURES = 'report-pictures';
/** The folder of the recording that `accept` makes the baseline. */
export const NEW_BASELINE = 'new-baseline';
export const SUMMARIES = { data: 'summary.json', markdown: 'summary.md', junit: 'junit.xml' } as const;
/** By these a later run knows that it may replace a report's page, and the text files of an index. */
export const SIGNATURE = '<meta name="generator" content="pagereel">';
export const MARK = '<!-- Written by pagereel -->';

/** True of a name that can only be that of a visible entry of one folder. */
export function isPlainName(name: unknown): name is string {
  return typeof name === 'string' && /^(?!\.)[\p{L}\p{M}\p{N}_.-]+(?<!\.)$/u.test(name);
}
