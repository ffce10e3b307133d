// Stamps tell whether a file or a source has changed since it was last read.
import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import type { Source } from '../../src-core/model/project';
import { isInDatabase, scanStampOf } from '../databases/store/sources';
import { pathOf } from './open';
import { filesOfSource } from './source-files';
import { visit } from './web/visit';
import { plainFileError, unlessMissing } from '../system/file-errors';

export function stampOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export async function exists(path: string): Promise<boolean> {
  try {
    return (await unlessMissing(stat(path))) !== undefined;
  } catch (error) {
    throw plainFileError(error, 'read', path);
  }
}

export async function sourceStamp(path: string): Promise<string | null> {
  if (!(await exists(path))) return null;
  const parts = (await filesOfSource(path)).map(async (file) => {
    const stats = await unlessMissing(stat(file));
    return [file, stats?.size, stats?.mtimeMs, stats?.ino];
  });
  return stampOf(JSON.stringify(await Promise.all(parts)));
}

/** Changes when the data of a source does. That of an address stays until it is scanned again. */
export async function dataStamp(source: Source): Promise<string | null> {
  if (isInDatabase(source)) return scanStampOf(source);
  if (source.url === undefined) return sourceStamp(pathOf(source));
  return (await visit(source.url)).folder;
}
