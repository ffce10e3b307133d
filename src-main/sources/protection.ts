// The files that an export never replaces or removes, under whatever name it comes to them.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../src-core/util/input-error';
import type { Project } from '../../src-core/model/project';
import { filesOfSource } from './source-files';

/** Throws an InputError for a path that is protected. */
export type Guard = (path: string) => void;

/** Guards the sources of a project with their sidecars, and these other files. */
export async function guardOf(project: Project, baseDir: string, others: string[]): Promise<Guard> {
  const files = [...others];
  const paths = project.featureTypes.flatMap(({ source }) => {
    const connection = project.connections?.find(({ name }) => name === source?.connection);
    return source?.path ?? connection?.path ?? [];
  });
  for (const path of new Set(paths)) files.push(...(await filesOfSource(resolve(baseDir, path))));
  const identities = new Set(files.flatMap((file) => identityOf(file) ?? []));
  return (path) => {
    if (!identities.has(identityOf(path) ?? '')) return;
    throw new InputError(
      `${path} is part of the input and is never overwritten. Choose another name.`,
    );
  };
}

/** The same for every name of one file. Nothing when it does not exist. */
export function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}
