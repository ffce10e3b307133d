import type { Change } from '../../../src-core/model/change';
import { child } from '../../../src-core/model/pointer';
import type { Connection } from '../../../src-core/model/project';
import { addressOf, kindOfAddress, type ServerKind } from '../../../src-core/model/address';
import { dialogs } from '../../state/dialogs.svelte';
import { doc } from '../../state/document.svelte';
import { importLayersOf } from '../../flows/importing';
import ConnectionDialog from './ConnectionDialog.svelte';

export function addressIn(connection: Connection): string {
  return addressOf(connection, doc.origin.baseDir);
}

export function kindOf(connection: Connection): ServerKind {
  return kindOfAddress(connection.url ?? '');
}

/** Adds a connection, or edits the one at an index. Resolves to its name, if it was kept. */
export async function editConnection(index?: number): Promise<string | undefined> {
  const before = index === undefined ? undefined : doc.project.connections?.[index];
  const outcome = await dialogs.show(ConnectionDialog, { connection: before });
  if (!outcome) return undefined;

  const after = outcome === 'remove' ? undefined : outcome.connection;
  // Sources follow a new name, and keep the address of a connection that is removed.
  const sources: Change[] = doc.types
    .filter((type) => before && type.source?.connection === before.name)
    .map((type) => ({
      path: child(type.path, 'source', 'connection'),
      value: after?.name ?? before?.url,
    }));
  const isUnchanged = JSON.stringify(after) === JSON.stringify(before);
  if (
    !isUnchanged &&
    !doc.change([{ path: child('/connections', index ?? '-'), value: after }, ...sources])
  )
    return undefined;

  if (after && outcome !== 'remove' && outcome.browse) {
    const address = addressIn(after);
    await importLayersOf(after.url ? { connection: address } : { path: address }, after.name);
  }
  return after?.name;
}
