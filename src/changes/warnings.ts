import type { WarningCode } from '../system/warnings.js';

/** After these the frames may show a slow moment of the machine, or something that did not come through the proxy. */
const UNREPEATABLE =
  /^(real-time-.*|slow-(load|work)|out-of-order|fell-behind|uncertain-frame|response-cut-off)$/;

/** In words, why a recording with these warnings may come out differently the next time. */
export function doubtFrom(warnings: WarningCode[], allowed: WarningCode[]): string | undefined {
  const code = warnings.find((each) => UNREPEATABLE.test(each) && !allowed.includes(each));
  return code && `it was recorded with the warning ${code}`;
}
