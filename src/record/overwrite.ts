import { stat } from 'node:fs/promises';
import { UsageError } from '../system/errors.js';

/** Refuses an output that is one of the run's own inputs, under whatever name. */
export async function refuseToOverwrite(outputs: string[], inputs: Array<string | undefined>): Promise<void> {
  const taken = await Promise.all(inputs.filter((path) => path !== undefined).map(identityOf));
  for (const output of outputs) {
    const identity = await identityOf(output);
    if (identity !== undefined && taken.includes(identity)) {
      throw new UsageError(
        `The output "${output}" is also an input, and would be lost. Choose another name.`,
      );
    }
  }
}

async function identityOf(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  return found && `${found.dev} ${found.ino}`;
}
