import { basename, dirname } from 'node:path';
import type { JobHandler } from '../../src-core/api/jobs';
import { InputError } from '../../src-core/util/input-error';
import { DATABASE_SCHEMES, kindOfAddress } from '../../src-core/model/address';
import type { ServerInfo } from '../../src-core/api/publishing';
import { counted } from '../../src-core/util/text';
import { testGeoServer } from '../services/geoserver/test-connection';
import { withDatabase } from '../databases/registry';
import type { Database } from '../databases/connection/database';
import { isFolder } from '../pipeline/files/folder';
import { geopackageFormat } from '../formats/geopackage';
import { sourceStamp } from '../sources/stamp';

export const testConnection: JobHandler<'testConnection'> = ({ address }) => {
  const kind = kindOfAddress(address);
  if (kind === 'geoserver') return testGeoServer(address);
  return kind === 'geopackage' ? testFile(address) : withDatabase(address, testDatabase);
};

async function testDatabase(database: Database): Promise<ServerInfo> {
  return { description: database.description, diagnostics: (await database.diagnose?.()) ?? [] };
}

async function testFile(path: string): Promise<ServerInfo> {
  if (path.includes('://')) {
    throw new InputError(`An address starts with ${DATABASE_SCHEMES} or https://.`);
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
