// The tables that the layers of a project edit: those of a GeoPackage, or those published to PostGIS.
import { kindOfAddress, parseAddress, type Address } from '../../model/address';
import type { Diagnostic } from '../../model/diagnostic';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Project } from '../../model/project';
import { postgis } from '../../sql/dialects/postgis/create';
import { planSql } from '../../sql/plan/planner';
import type { ExportRequest, MappedName } from '../../targets/target';
import type { GeopackagePlan } from '../geopackage/plan';
import { planGeopackage } from '../geopackage/target';
import type { FormLayer } from '../qml/form';
import { postgisSource, type PostgisTable } from './datasource';

export interface LayerTable extends Omit<FormLayer, 'project'> {
  name: string;
  /** It shows another geometry of a type than the default one. */
  isFurther?: boolean;
  /** `shape` is the kind of shape to show, such as "PointZ". `file` is the name of the GeoPackage. */
  datasource(shape: string, file: string): string;
}

export interface Tables {
  provider: 'ogr' | 'postgres';
  tables: LayerTable[];
  names: MappedName[];
  /** What the store loses. */
  diagnostics: Diagnostic[];
  geopackage?: GeopackagePlan;
}

export function geopackageTables(project: Project, { typeName }: ExportRequest): Tables {
  const geopackage = planGeopackage(project, typeName);
  const tables = geopackage.tables.map(({ name, type, columns, shape, owner }): LayerTable => {
    const isMixed = shape?.spec.type.startsWith('Geometry');
    return {
      name,
      type,
      fields: columns.filter(({ storage }) => storage !== 'shape'),
      geometry: shape?.property,
      isFurther: owner !== undefined,
      datasource: (kind, file) =>
        `./${file}|layername=${name}${isMixed ? `|geometrytype=${kind}` : ''}`,
    };
  });
  return { ...geopackage, provider: 'ogr', tables, geopackage };
}

export function postgisTables(
  project: Project,
  { typeName, settings }: ExportRequest,
  findings: DiagnosticList,
): Tables {
  const address = databaseOf(project, settings.connection, findings);
  const plan = planSql(project, { typeName, settings: project.exports?.postgis ?? {} }, postgis);
  const tables = plan.tables.flatMap(({ name, type, columns, primaryKey }) => {
    const key = primaryKey?.columns.map((column) => column.name) ?? [];
    const message = `QGIS cannot edit ${type.name} in PostGIS, because it has no key. Give it one.`;
    if (key.length === 0) findings.add('warning', 'no-key', type.path, message);
    const shapes = columns.filter(({ property }) => property.type === 'geometry');
    const fields = columns.filter((column) => !shapes.includes(column));
    return (shapes.length > 0 ? shapes : [undefined]).map((shape): LayerTable => {
      const geometryOf = (kind: string): PostgisTable['geometry'] =>
        shape && { ...shape, column: shape.name, type: kind };
      return {
        name,
        type,
        fields,
        geometry: shape?.property,
        isFurther: shape?.property !== (type.geometry ?? shapes[0]?.property),
        datasource: (kind) =>
          address ? postgisSource(address, { name, key, geometry: geometryOf(kind) }) : '',
      };
    });
  });
  for (const { type } of plan.readOnly ?? []) {
    const message = `${type.name} is read-only and is not published, so it gets no layer. Add its view in QGIS.`;
    findings.add('warning', 'dropped', type.path, message);
  }
  const diagnostics = plan.diagnostics.filter(({ code }) => code !== 'no-key');
  return { provider: 'postgres', tables, names: plan.names, diagnostics };
}

function databaseOf(
  { connections = [], featureTypes }: Project,
  chosen: string | undefined,
  findings: DiagnosticList,
): Address | undefined {
  const urlOf = (given = ''): string =>
    connections.find(({ name }) => name === given)?.url ?? given;
  const known = connections.map(({ name }) => name);
  const read = featureTypes.map(({ source }) => source?.connection);
  const [urls = []] = (chosen === undefined ? [known, read] : [[chosen]])
    .map((names) =>
      [...new Set(names.map(urlOf))].filter((url) => kindOfAddress(url) === 'postgis'),
    )
    .filter(({ length }) => length > 0);
  const address = urls.length === 1 ? parseAddress(urls[0]!) : undefined;
  if (address) return address;
  const cause =
    chosen !== undefined
      ? 'The connection that was chosen is no PostGIS database.'
      : `The project has ${urls.length > 1 ? 'several PostGIS connections' : 'no PostGIS connection'}.`;
  const message = `${cause} Give the name or URL of one with --connection, or as "connection" under exports.qgis.`;
  findings.add('error', 'no-connection', '/connections', message);
  return undefined;
}
