// Sources that name a database. No driver is loaded until one is opened.
import { randomUUID } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { withoutPassword } from '../connection/passwords';
import { scratchPath, scratchRoot } from '../../system/scratch';
import type { DatabaseStore } from './store';

export function isInDatabase({ path, url, connection }: Source): boolean {
  return path === undefined && url === undefined && connection !== undefined;
}

export async function openDatabaseStore(source: Source): Promise<DatabaseStore> {
  const { connection = '' } = source;
  if (!connection.includes('://')) {
    throw new InputError(
      `There is no connection "${connection}". Add it, or write the URL of the database.`,
    );
  }
  return (await import('./store')).DatabaseStore.open(source);
}

/** One source for each table that is meant, all of which count as read anew. */
export async function tableSourcesOf(given: Source): Promise<Source[]> {
  const source = { ...given, connection: withoutPassword(given.connection!) };
  let names = source.layer === undefined ? undefined : [source.layer];
  if (!names) {
    const store = await openDatabaseStore(source);
    names = await store.typeNames().finally(() => store.close());
    if (names.length === 0) throw noTables(source);
  }
  const sources = names.map((layer) => ({ ...source, layer }));
  await mkdir(scratchRoot(), { recursive: true, mode: 0o700 });
  for (const one of sources) await writeFile(stampFileOf(one), randomUUID());
  return sources;
}

export function noTables({ connection }: Source): InputError {
  return new InputError(
    `${connection} has no tables or views that the user may read. In PostgreSQL, name another schema than public with ?schema= in the address.`,
  );
}

/** The same in every thread until the table is scanned again. Asks nothing of the server. */
export function scanStampOf(source: Source): Promise<string> {
  return readFile(stampFileOf(source), 'utf8').catch(() => '');
}

function stampFileOf({ connection, layer }: Source): string {
  return scratchPath(['table', connection, layer]);
}
