import type { DatabaseKind } from '../../src-core/model/address';
import type { Database } from './connection/database';
import { endpointOf, type Endpoint } from './connection/endpoint';
import { connectionError, type ErrorCodes } from './connection/errors';
import { promptingForPasswords, withoutPassword } from './connection/passwords';

/** A database's code, and its client library, load when it is first connected to. */
const ADAPTERS: Record<
  DatabaseKind,
  () => Promise<{ open(endpoint: Endpoint): Promise<Database>; errorCodes: ErrorCodes }>
> = {
  postgis: () => import('./postgis/connect'),
  mysql: () => import('./mysql/connect'),
};

/** Throws PasswordNeeded, or an InputError that says what is wrong. The caller closes it. */
export async function connect(address: string): Promise<Database> {
  const endpoint = endpointOf(withoutPassword(address.trim()));
  const { open, errorCodes } = await ADAPTERS[endpoint.kind]();
  return promptingForPasswords(() =>
    open(endpoint).catch((error: unknown) => {
      throw connectionError(error, endpoint, errorCodes);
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
