import { InputError } from '../../src-core/util/input-error';
import { kindOfAddress } from '../../src-core/model/address';
import { connect } from '../databases/registry';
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
  const database = await connect(address);
  try {
    return await database.openDriver();
  } catch (error) {
    await database.close();
    throw error;
  }
}
