import { InputError } from '../../src-core/util/input-error';
import { kindOfAddress } from '../../src-core/model/address';
import { geopackageFormat } from '../formats/geopackage';
import type { PublishDriver } from '../pipeline/publish/driver';

/** Opens the driver of an address for as long as the work takes. */
export async function withDriver<Result>(
  address: string,
  work: (driver: PublishDriver) => Promise<Result>,
): Promise<Result> {
  const driver = await openDriver(address);
  try {
    return await work(driver);
  } finally {
    await driver.close();
  }
}

async function openDriver(address: string): Promise<PublishDriver> {
  const kind = kindOfAddress(address);
  if (kind === 'geopackage') return geopackageFormat.publish!(address);
  if (kind === 'geoserver') {
    throw new InputError('That is a web address. Give a postgresql:// or mysql:// URL, or a file.');
  }
  const database = await (await import('../databases/connect')).connect(address);
  try {
    return database.kind === 'postgis'
      ? await (await import('../databases/postgis/driver')).PostgisDriver.open(database)
      : new (await import('../databases/mysql/driver')).MysqlDriver(database);
  } catch (error) {
    await database.close();
    throw error;
  }
}
