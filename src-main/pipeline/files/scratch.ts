// A temporary file that loses its name at once, so that not even a crash leaves it behind.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { plainFileError } from '../../system/file-errors';
import type { DataFile } from './data-file';

/** Caches and open stores share such a file, so it lasts until none of them holds it. */
const unused = new FinalizationRegistry<number>(closeSync);

export function openNameless(): number {
  const path = join(tmpdir(), `featuretype-studio-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

/** Holds what `fill` writes, as UTF-8. */
export function scratchFile(
  { name, stamp }: Pick<DataFile, 'name' | 'stamp'>,
  fill: (write: (text: string) => void) => void,
): DataFile {
  const file: DataFile = { name, stamp, size: 0, descriptor: -1, close() {} };
  try {
    file.descriptor = openNameless();
    fill((text) => {
      const bytes = Buffer.from(text);
      writeFileSync(file.descriptor, bytes);
      file.size += bytes.length;
    });
  } catch (error) {
    if (file.descriptor >= 0) closeSync(file.descriptor);
    throw plainFileError(error, 'write', `a copy of ${name} to ${tmpdir()}`);
  }
  unused.register(file, file.descriptor);
  return file;
}
