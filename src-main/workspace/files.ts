import { open, readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { FolderListing, ProjectFile, SaveOutcome, StudioApi } from '../../src-core/api/api';
import { InputError } from '../../src-core/util/input-error';
import { exists, stampOf } from '../sources/stamp';
import { filesOfSource } from '../sources/source-files';
import { writeAtomically } from '../system/atomic-write';
import { plainFileError } from '../system/file-errors';
import { decodeTextFile, readTextBytes } from '../system/text-file';
import { makePrivateFolder } from '../system/user-data';

type ArgumentOf<Method extends keyof StudioApi> = Parameters<StudioApi[Method]>[0];

export async function readProjectFile(path: string): Promise<ProjectFile> {
  const bytes = await readTextBytes(path);
  return { text: decodeTextFile(bytes, path), stamp: stampOf(bytes) };
}

export async function projectStamp(path: string): Promise<string | null> {
  return (await exists(path)) ? stampOf(await readTextBytes(path)) : null;
}

export async function saveProjectFile(file: ArgumentOf<'saveProject'>): Promise<SaveOutcome> {
  const onDisk = file.stamp === undefined ? null : await projectStamp(file.path);
  if (onDisk !== null && onDisk !== file.stamp) return { status: 'changed-on-disk' };
  await writeAtomically(file.path, file.text);
  return { status: 'saved', stamp: stampOf(file.text) };
}

/** The same for every spelling of a path, and for links to it. */
async function identityOf(path: string): Promise<string> {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  return stats?.ino ? `${stats.dev}:${stats.ino}` : resolve(path);
}

export async function saveFile({ path, bytes, protect }: ArgumentOf<'saveFile'>): Promise<void> {
  const target = await identityOf(path);
  for (const kept of protect) {
    const sidecars = (await exists(kept).catch(() => false)) ? await filesOfSource(kept) : [];
    if ((await Promise.all([kept, ...sidecars].map(identityOf))).includes(target)) {
      throw new InputError(
        `${basename(path)} belongs to the open project or its data, so it was not replaced. ` +
          'Choose another name.',
      );
    }
  }
  await writeAtomically(path, bytes);
}

export async function listFolder(requested: string): Promise<FolderListing> {
  const path = resolve(requested);
  const found = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
    throw plainFileError(error, 'read', path);
  });
  const entries = await Promise.all(
    found
      .filter(({ name }) => !name.startsWith('.'))
      .map(async (entry) => {
        const full = join(path, entry.name);
        const target = entry.isSymbolicLink() ? await stat(full).catch(() => entry) : entry;
        return { name: entry.name, path: full, isFolder: target.isDirectory() };
      }),
  );
  const { compare } = new Intl.Collator('en', { numeric: true });
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || compare(a.name, b.name));
  return { path, parent: dirname(path) === path ? undefined : dirname(path), entries };
}

/** Each drop gets a folder of its own inside `dropsFolder`. */
export async function receiveFile(
  dropsFolder: string,
  { dropId, relativePath, offset, bytes }: ArgumentOf<'receiveFile'>,
): Promise<string> {
  const names = relativePath.split(/[/\\]/);
  const isUnsafe = (name: string): boolean =>
    /^[. ]*$|\0/.test(name) || (process.platform === 'win32' && name.includes(':'));
  if (!/^[\w-]{1,64}$/.test(dropId) || names.some(isUnsafe)) {
    throw new InputError(`Cannot keep a copy of "${relativePath}". Use Import to open it instead.`);
  }
  const path = join(dropsFolder, dropId, ...names);
  await makePrivateFolder(dirname(path));
  try {
    const file = await open(path, offset === 0 ? 'w' : 'r+');
    try {
      for (let done = 0; done < bytes.length;) {
        done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
      }
    } finally {
      await file.close();
    }
  } catch (error) {
    throw plainFileError(error, 'write', path);
  }
  return path;
}
