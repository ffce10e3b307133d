// Where GeoServer gets the rows from: published PostGIS tables, or a GeoPackage made for it.
import { join } from 'node:path';
import { findTarget, settingsFor } from '../../../src-core/formats/registry';
import { geopackageTarget } from '../../../src-core/formats/geopackage/target';
import { passesOf } from '../../../src-core/style/effective';
import { tryParseFilter } from '../../../src-core/values/cql';
import { nodesOf } from '../../../src-core/values/cql/tree';
import type { MappedName } from '../../../src-core/targets/target';
import type { JobContext } from '../../../src-core/api/jobs';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Project, Source } from '../../../src-core/model/project';
import { parseAddress } from '../../../src-core/model/address';
import type { GeoServerOrder } from '../../../src-core/api/publishing';
import { endpointOf, tlsOf } from '../../databases/connection/endpoint';
import { passwordFor } from '../../databases/connection/passwords';
import { dropSchemaExtension } from '../../formats/geopackage/write/tables';
import { withAttached } from '../../pipeline/sqlite';
import { exportFiles } from '../export-files';
import { planPublish } from '../publish';
import type { GeoServerCatalog } from '../../services/geoserver/catalog';
import type { GeoServer } from '../../services/geoserver/rest';

export interface DataStorePlan {
  /** What the tables and columns are called there. */
  names: MappedName[];
  /** An error means that there is nothing to publish from. */
  diagnostics: Diagnostic[];
  /** Reads the tables. Absent in a dry run that made no file. */
  source?: Source;
  register(catalog: GeoServerCatalog): Promise<void>;
}

const SSL_MODES: Record<string, string> = {
  disable: 'DISABLE',
  require: 'REQUIRE',
  'verify-ca': 'VERIFY_CA',
  'verify-full': 'VERIFY_FULL',
};

export async function inDatabase(
  order: GeoServerOrder,
  address: string,
  server: GeoServer,
  context: JobContext,
): Promise<DataStorePlan> {
  const { project, baseDir, typeNames } = order;
  const plan = await planPublish(
    { project, baseDir, typeNames, address, withData: false },
    context,
  );
  const diagnostics = plan.diagnostics.filter(({ severity }) => severity === 'error');
  const behind = [...new Set(plan.steps.map(({ featureType }) => featureType))];
  if (behind.length > 0) {
    const message = `The database does not hold this design of ${behind.join(', ')} yet. Publish to the database first.`;
    diagnostics.push({ code: 'not-published', severity: 'error', message, path: '' });
  }

  const { parameters, defaults } = parametersOf(address, order.databaseHost);
  if (parameters.passwd) server.secrets.push(parameters.passwd);
  return {
    names: namesIn(project, 'postgis').names,
    diagnostics,
    source: { connection: address },
    register: (catalog) => catalog.ensureDatabaseStore(parameters, defaults),
  };
}

export async function inGeoPackage(
  order: GeoServerOrder,
  folder: string,
  context: JobContext,
): Promise<DataStorePlan> {
  const { project, baseDir, dryRun } = order;
  const path = join(folder, 'upload.gpkg');
  const { names, diagnostics } = namesIn(project, 'gpkg');
  const register = (catalog: GeoServerCatalog): Promise<void> => catalog.uploadGeoPackage(path);
  const misdrawn = comparedAsText(project, order.typeNames);
  if (dryRun) return { names, diagnostics: [...diagnostics, ...misdrawn], register };

  // Every type: the upload replaces the file that the other layers of the store read.
  const request = {
    project,
    baseDir,
    format: 'gpkg',
    path,
    withData: true,
    keepRejects: false,
    protect: [],
  };
  const written = await exportFiles(request, context);
  // GeoTools would serve the label in place of each code, so that no style rule matched, and fails
  // on JSON columns (GeoPkgDialect, JSONArrayIO).
  if (written.files.length > 0) withAttached(path, dropSchemaExtension);
  return { names, diagnostics: [...written.diagnostics, ...misdrawn], source: { path }, register };
}

function namesIn(project: Project, format: string): Pick<DataStorePlan, 'names' | 'diagnostics'> {
  const target = findTarget(format)!;
  return target.plan(project, { settings: settingsFor(project, target) });
}

/** As the driver connects, so that PG* variables and .pgpass count too. */
function parametersOf(
  address: string,
  hostFromThere?: string,
): Record<'parameters' | 'defaults', Record<string, string>> {
  const endpoint = endpointOf(address);
  const { host, port, user, database, option } = endpoint;
  const there = hostFromThere ? parseAddress(`postgresql://${hostFromThere}`) : undefined;
  const sslMode = SSL_MODES[option('sslmode') ?? ''];
  const passwd = passwordFor(address);
  return {
    parameters: {
      dbtype: 'postgis',
      host: there?.host || (host.startsWith('/') ? 'localhost' : host),
      port: there?.port || String(port),
      database,
      schema: option('schema') ?? 'public',
      user,
      ...(passwd && { passwd }),
      ...(sslMode && { 'SSL mode': sslMode }),
    },
    // GeoServer's own default is DISABLE. It cannot verify without a certificate on its machine.
    defaults: { passwd: '', 'SSL mode': tlsOf(endpoint) ? 'REQUIRE' : 'PREFER' },
  };
}

/** A GeoPackage holds a long decimal as text, and SLD has no way to say that it is a number. */
function comparedAsText(project: Project, typeNames?: string[]): Diagnostic[] {
  const { tables } = geopackageTarget.plan(project, { settings: {} });
  return tables.flatMap(({ type, columns }) => {
    if (typeNames && !typeNames.includes(type.name)) return [];
    const nodes = passesOf(type, project.legends)
      .flatMap(({ rules = [] }) => rules)
      .flatMap(({ filter = '' }) => tryParseFilter(filter) ?? [])
      .flatMap((filter) => nodesOf(filter));
    return columns
      .filter(({ storage, property }) => storage === 'text' && property.type === 'decimal')
      .filter(({ property }) =>
        nodes.some((one) => one.kind === 'property' && one.name === property.name),
      )
      .map(({ property: { name, path } }): Diagnostic => {
        const message = `GeoServer gets ${type.name}.${name} as text, so style rules compare it as text. Give it a precision of at most 15, or publish from a database.`;
        return { code: 'compared-as-text', severity: 'warning', message, path };
      });
  });
}
