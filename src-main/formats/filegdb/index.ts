import { posix } from 'node:path';
import { withoutSidecars, type FileFormat } from '../../pipeline/format';

export const GDB_CATALOGUE = 'a00000001.gdbtable';
/** The files that hold a geodatabase's tables. Indexes and locks are not needed. */
export const GDB_MEMBER = /^a[\da-f]{8}\.(?:gdbtable|gdbtablx|gdbtable\.[cs]df)$/i;

export const filegdbFormat: FileFormat = {
  label: 'File Geodatabase',
  extensions: ['gdb', 'gdbtable'],
  claims: (name) => /\.gdb(?:\.zip)?$/i.test(name) || GDB_MEMBER.test(posix.basename(name)),
  filesOf(name, names) {
    // The dataset is the folder.
    if (!GDB_MEMBER.test(posix.basename(name))) return withoutSidecars(name);
    const folder = posix.dirname(name);
    const all = names.filter(
      (one) => posix.dirname(one) === folder && GDB_MEMBER.test(posix.basename(one)),
    );
    return { main: folder, all };
  },
  read: async (path, source) => (await import('./read')).openFileGdb(path, source),
  write: { target: 'filegdb', load: async () => (await import('./write')).filegdbWriter },
};
