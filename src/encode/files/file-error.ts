import { codeOf, messageOf, PagereelError, RecordingError } from '../../system/errors.js';

const DISK_FULL = 'the disk is full. Free some space, or write somewhere else.';
const NOT_ALLOWED = 'permission denied. Write somewhere else, or change the permissions.';

const EXPLANATIONS: Record<string, string> = {
  ENOSPC: DISK_FULL,
  EDQUOT: DISK_FULL,
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EROFS: 'the disk is read-only. Write somewhere else.',
  ENOENT: 'its folder takes no new files, or is gone. Write somewhere else.',
  ENOTDIR: 'a part of its path is a file, not a folder. Choose another path.',
  EISDIR: 'it is a folder. Choose another name.',
  EBUSY: 'another program has it open. Close that, or choose another name.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
};

/** Returns a `PagereelError` unchanged, and wraps any other error as a failure to write `output`. */
export function writeFailure(output: string, error: unknown): PagereelError {
  return error instanceof PagereelError
    ? error
    : new RecordingError(cannotWrite(output, error), { cause: error });
}

export function cannotWrite(output: string, error: unknown): string {
  return `Cannot write "${output}": ${EXPLANATIONS[codeOf(error) ?? ''] ?? `${messageOf(error)}.`}`;
}
