import type { Database } from './connection/database';
import { endpointOf } from './connection/endpoint';
import { connectionError } from './connection/errors';
import { promptingForPasswords, withoutPassword } from './connection/passwords';

export type { Database } from './connection/database';

/** Throws PasswordNeeded, or an InputError that says what is wrong. The caller closes it. */
export async function connect(address: string): Promise<Database> {
  const endpoint = endpointOf(withoutPassword(address.trim()));
  const { open } = await (endpoint.kind === 'postgis'
    ? import('./postgis/connect')
    : import('./mysql/connect'));
  return promptingForPasswords<Database>(() =>
    open(endpoint).catch((error: unknown) => {
      throw connectionError(error, endpoint);
    }),
  );
}

/** Connects for as long as the work takes. */
export async function withDatabase<Result>(
  address: string,
  work: (database: Database) => Promise<Result>,
): Promise<Result> {
  const database = await connect(address);
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}
