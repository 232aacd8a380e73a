import { FmdpError } from '../support/errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'a part of its path is not a folder',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its links form a loop',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would be larger than the system allows',
  EROFS: 'the disk is read-only',
};
const MISSING = { read: 'there is no such file', write: 'its folder does not exist' };

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Puts an error of the system in words, and leaves any other as it is. */
export function fileError(error: unknown, verb: 'read' | 'write', file: string): unknown {
  const code = codeOf(error);
  if (code === undefined || !/^E[A-Z]+$/.test(code)) return error;
  const cause = code === 'ENOENT' ? MISSING[verb] : (CAUSES[code] ?? `the system reports ${code}`);
  return Object.assign(new FmdpError(`Cannot ${verb} it: ${cause}.`, { file }), { code });
}
