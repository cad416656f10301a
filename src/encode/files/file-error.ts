import { codeOf, messageOf } from '../../system/errors.js';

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

/** Completes "Cannot write x: …". */
export function explainFileError(error: unknown): string {
  return EXPLANATIONS[codeOf(error) ?? ''] ?? `${messageOf(error)}.`;
}
