import { readdir, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { InputError } from '../../../src-core/util/input-error';
import { formatCount } from '../../../src-core/util/text';
import { plainFileError } from '../../system/file-errors';
import { openDataFile, type FileSet } from './data-file';

const MOST_ENTRIES = 100_000;

/** In lower case, without the dot. */
export function extensionOf(path: string): string {
  return extname(path).slice(1).toLowerCase();
}

export function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}

/** What macOS adds to zips and shared drives. Such files have the names of data but hold none. */
export function isSystemClutter(path: string): boolean {
  return /(?:^|\/)(?:__MACOSX(?:\/|$)|\._)/.test(path);
}

export async function isFolder(path: string): Promise<boolean> {
  try {
    return (await stat(path)).isDirectory();
  } catch (error) {
    throw plainFileError(error, 'read', path);
  }
}

/** Relative paths, sorted. Hidden folders and links to folders are not entered. */
export async function listFiles(folder: string, { nested = false } = {}): Promise<string[]> {
  const files: string[] = [];
  const folders = [''];
  for (const prefix of folders) {
    const path = join(folder, prefix);
    const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
      throw plainFileError(error, 'read', path);
    });
    for (const entry of entries) {
      if (isSystemClutter(entry.name)) continue;
      if (entry.isFile() || entry.isSymbolicLink()) files.push(prefix + entry.name);
      else if (nested && entry.isDirectory() && !entry.name.startsWith('.')) {
        folders.push(`${prefix}${entry.name}/`);
      }
    }
    if (nested && files.length + folders.length > MOST_ENTRIES) {
      throw new InputError(
        `${folder} holds more than ${formatCount(MOST_ENTRIES)} files. Choose a folder inside it.`,
      );
    }
  }
  return files.sort();
}

export async function openFolder(folder: string, { nested = false } = {}): Promise<FileSet> {
  return {
    names: await listFiles(folder, { nested }),
    open: async (name) => openDataFile(join(folder, name), name),
    close() {},
  };
}
