import type { CompareSettings, EachSettings } from '../../options/compare.js';
import type { Request } from '../../play/request.js';
import type { UsageError } from '../../system/errors.js';
import type { Secrets } from '../../system/secrets.js';
import type { Names } from './names.js';

/** One of many inputs. It has a request, or else the mistake that was found in it. */
export type Entry = Names & ({ request: Request; error?: never } | { request?: never; error: UsageError });

/** Where the entries come from. */
export interface Sources extends EachSettings, Pick<CompareSettings, 'browsers'> {
  /** With a project or a Storybook, these pick among its scenes or stories. */
  inputs: string[];
  /** The options of a recording, which win over those of a scene. */
  options: object;
  /** Learns the values of the scenes' variables. */
  secrets: Secrets;
}
