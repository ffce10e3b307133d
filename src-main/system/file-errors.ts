import { InputError } from '../../src-core/util/input-error';

const NO_PERMISSION = 'you do not have permission. Check its permissions, or use another folder';

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full. Free some space, or use another disk',
  EDQUOT: 'your share of the disk is used up. Free some space, or use another disk',
  EFBIG: 'it is too large for this disk. Use another disk',
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: 'the disk is read-only. Use another folder',
  EBUSY: 'another program is using it. Close it there and try again',
  EISDIR: 'it is a folder. Choose a file',
  ENOTDIR: 'a part of its path is not a folder. Check the path',
  ENAMETOOLONG: 'its name is too long. Use a shorter one',
  ELOOP: 'it is a link that leads back to itself. Check the link',
};

export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A failure of the file system in plain words. Any other error is returned as it is. */
export function plainFileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const code = errorCodeOf(error);
  if (!code || !/^E[A-Z]+$/.test(code)) return error;
  const missing = `${action === 'read' ? 'it' : 'its folder'} does not exist. Check the path`;
  const cause = code === 'ENOENT' ? missing : (CAUSES[code] ?? `the system reports ${code}`);
  return new InputError(`Cannot ${action} ${path}: ${cause}.`, { cause: error });
}

/** Undefined where the file does not exist. */
export async function unlessMissing<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (errorCodeOf(error) === 'ENOENT' || errorCodeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}
