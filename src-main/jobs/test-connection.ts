import { basename, dirname } from 'node:path';
import type { JobHandler } from '../../src-core/api/jobs';
import { InputError } from '../../src-core/util/input-error';
import { kindOfAddress } from '../../src-core/model/address';
import type { ServerInfo } from '../../src-core/api/publishing';
import { counted } from '../../src-core/util/text';
import { testGeoServer } from '../services/geoserver/test-connection';
import { withDatabase } from '../databases/connect';
import type { Database } from '../databases/connection/database';
import { isFolder } from '../pipeline/files/folder';
import { warning } from '../pipeline/row-warnings';
import { geopackageFormat } from '../formats/geopackage';
import { sourceStamp } from '../sources/stamp';

export const testConnection: JobHandler<'testConnection'> = ({ address }) => {
  const kind = kindOfAddress(address);
  if (kind === 'geoserver') return testGeoServer(address);
  return kind === 'geopackage' ? testFile(address) : withDatabase(address, testDatabase);
};

async function testDatabase(database: Database): Promise<ServerInfo> {
  const info: ServerInfo = { description: database.description, diagnostics: [] };
  if (database.kind !== 'postgis') return info;
  if (!database.postgisVersion) {
    const message =
      'This database does not have PostGIS, so it cannot hold shapes. Have its administrator run CREATE EXTENSION postgis.';
    info.diagnostics.push(warning('postgis-missing', message));
  }
  const { schema } = database;
  const [rights] = await database.query<{ reads: boolean; creates: boolean }>(
    `SELECT has_schema_privilege(oid, 'USAGE') AS reads, has_schema_privilege(oid, 'CREATE') AS creates
    FROM pg_namespace WHERE nspname = $1`,
    [schema],
  );
  if (!rights) {
    const message = `The database has no schema "${schema}". Check its name, or create it.`;
    info.diagnostics.push(warning('schema-missing', message));
  } else if (!rights.reads || !rights.creates) {
    const what = rights.reads ? 'create tables in' : 'use';
    const message = `The user may not ${what} the schema "${schema}". Ask the administrator for that right if you need it.`;
    info.diagnostics.push(warning('rights-missing', message));
  }
  return info;
}

async function testFile(path: string): Promise<ServerInfo> {
  if (path.includes('://')) {
    throw new InputError('An address starts with postgresql://, mysql:// or https://.');
  }
  if ((await sourceStamp(path)) === null) {
    if (!(await isFolder(dirname(path)).catch(() => false))) {
      throw new InputError(`The folder ${dirname(path)} does not exist. Choose another place.`);
    }
    return { description: `${basename(path)} will be made when you publish`, diagnostics: [] };
  }
  const store = await geopackageFormat.read(path, { path });
  const names = await store.typeNames().finally(() => store.close());
  return { description: `GeoPackage with ${counted(names.length, 'layer')}`, diagnostics: [] };
}
