// What a file holds now: the design that was recorded in it, or else what its tables declare.
import { createHash } from 'node:crypto';
import { alike, pairUp } from '../../../../src-core/compare/pairing';
import { DiagnosticList } from '../../../../src-core/model/diagnostic-list';
import { planColumn } from '../../../../src-core/formats/geopackage/columns';
import type {
  GpkgColumn,
  GpkgIndex,
  GpkgTable,
} from '../../../../src-core/formats/geopackage/plan';
import type { SqlPlan } from '../../../../src-core/sql/plan/plan';
import type { Diagnostic } from '../../../../src-core/model/diagnostic';
import { InputError } from '../../../../src-core/util/input-error';
import { idOf } from '../../../../src-core/editing/lookup';
import { emptyProject } from '../../../../src-core/editing/edits/project';
import type { FeatureType, Project } from '../../../../src-core/model/project';
import { resolveTypes, type ResolvedType } from '../../../../src-core/model/resolve';
import { ensureTable } from '../write/catalog';
import { warning } from '../../../pipeline/row-warnings';
import { describeTable } from '../read/describe';
import { pragma } from '../read/keys';
import { FILE, type Connection, type SqliteFile } from '../../../pipeline/sqlite';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { layerOf, standalone, type Layer } from './plan';

/** GDAL and QGIS list no table whose name starts like this. */
export const RECORDS = 'gpkgext_featuretype_studio';

interface PartOutline {
  name: string;
  key: string;
  columns: (Pick<GpkgColumn, 'name' | 'sqlType' | 'refersTo'> & { property: string })[];
  indexes: GpkgIndex[];
}

interface Outline {
  type: FeatureType;
  parts: PartOutline[];
}

interface Recorded extends Outline {
  /** Of the tables as they were left, to notice what another program changes. */
  structure: string;
}

export interface LiveLayer extends Layer {
  /** Absent for a table that another program made or changed. */
  recorded?: string;
  /** What a rebuild of its tables would lose. */
  losses: Diagnostic[];
}

interface Named {
  name: string;
  type?: Pick<FeatureType, 'id' | 'name'>;
}

interface Found extends Outline, Pick<LiveLayer, 'recorded' | 'losses'> {}

/** Only the layers that those wanted are published to. */
export function existingLayers(file: SqliteFile | undefined, wanted: Layer[]): SqlPlan {
  const found = file ? foundIn(file, wanted) : [];
  const project: Project = { ...emptyProject('file'), featureTypes: found.map(({ type }) => type) };
  const tables = resolveTypes(project).map((type, at): LiveLayer => {
    const { parts, recorded, losses } = found[at]!;
    return { ...layerOf(partsOf(parts, type)), recorded, losses };
  });
  return { project, tables, lookups: [], names: [], diagnostics: [] };
}

/** The same text for as long as publishing has nothing to change. */
export function outlineOf({ type, parts }: Layer): string {
  const { declared, path, geometry, source, extends: supertype, properties, ...rest } = type;
  const outline: Outline = {
    type: { ...rest, defaultGeometry: geometry?.name, properties: properties.map(standalone) },
    parts: parts.map(({ name, key, columns, indexes }) => ({
      name,
      key: key.name,
      columns: columns.map(({ name, sqlType, refersTo, property }) => {
        return { name, sqlType, refersTo, property: property.name };
      }),
      indexes,
    })),
  };
  return JSON.stringify(outline);
}

export function recordLayer(db: Connection, file: SqliteFile, layer: Layer): void {
  ensureTable(db, `${RECORDS} (table_name TEXT PRIMARY KEY, design TEXT, structure TEXT)`);
  const row = [layer.name, outlineOf(layer), structureOf(file, layer.parts)];
  // Writing what is there already would still change the file.
  const table = `${FILE}.${RECORDS}`;
  db.prepare(`REPLACE INTO ${table} SELECT ?, ?, ? EXCEPT SELECT * FROM ${table}`).run(row);
}

function foundIn(file: SqliteFile, wanted: Layer[]): Found[] {
  const records = recordsIn(file);
  const further = new Set(
    [...records.values()].flatMap(({ parts }) => parts.slice(1).map(({ name }) => name)),
  );
  const listed = `gpkg_contents WHERE data_type IN ('features', 'attributes', 'aspatial')`;
  const candidates = file
    .records(['table_name'], listed)
    .flatMap(({ table_name = '' }) => file.tableNamed(table_name) ?? [])
    .filter((name) => !further.has(name) && name !== 'layer_styles')
    .map((name) => ({ name, type: records.get(name)?.type }));
  const pairs = pairUp<Named>(
    candidates,
    wanted,
    alike(({ type }) => type && idOf(type)),
    alike(({ name }) => name.toLowerCase()),
    [({ name, type }) => (type ? undefined : name), ({ type }) => idOf(type!)],
  );
  return [...pairs].map(([layer, { name }]) => {
    const record = records.get(name);
    if (!record || record.structure !== structureOf(file, record.parts)) {
      return described(file, name, record, layer as Layer);
    }
    const { type, parts } = record;
    return { type, parts, recorded: JSON.stringify({ type, parts }), losses: [] };
  });
}

function recordsIn(file: SqliteFile): Map<string, Recorded> {
  const rows = file.has(RECORDS)
    ? file.records(['table_name', 'design', 'structure'], RECORDS)
    : [];
  const records = new Map<string, Recorded>();
  for (const { table_name = '', design = '', structure = '' } of rows) {
    try {
      const { type, parts } = JSON.parse(design) as Outline;
      if (type.properties && parts[0]?.name === table_name)
        records.set(table_name, { type, parts, structure });
    } catch {
      // A damaged record is as none: the table then speaks for itself.
    }
  }
  return records;
}

function structureOf(file: SqliteFile, parts: { name: string; indexes: GpkgIndex[] }[]): string {
  const names = parts.flatMap(({ name, indexes }) => [name, ...indexes.map((one) => one.name)]);
  const list = `(${names.map(quoteText).join()}) ORDER BY 1`;
  const shapes = `gpkg_geometry_columns WHERE table_name IN ${list}`;
  const facts = [
    file.records(['sql'], `${FILE}.sqlite_master WHERE name IN ${list}`),
    file.records(['table_name', 'geometry_type_name', 'srs_id', 'z', 'm'], shapes),
  ];
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex');
}

/** A column that is still as it was recorded keeps its id and its type. */
function described(
  file: SqliteFile,
  table: string,
  record: Recorded | undefined,
  wanted: Layer,
): Found {
  const type: FeatureType = {
    name: record?.type.name ?? table,
    id: record?.type.id,
    properties: [],
  };
  const losses: Diagnostic[] = [];
  const names = record?.parts.map(({ name }) => name).filter((name) => file.has(name)) ?? [table];
  const parts = names.map((name, at): PartOutline => {
    const { schema } = describeTable(file, name, {});
    losses.push(...schema.diagnostics.filter(({ code }) => code === 'not-represented'));
    losses.push(...collationsOf(file, name));
    const key = schema.properties.find(({ generated }) => generated)?.name;
    if (key === undefined) {
      throw new InputError(
        `${file.name}: "${name}" is a view or has no integer key, so it cannot be changed. Rename the type.`,
      );
    }
    const before = record?.parts.find((part) => part.name === name);
    const types = file.records(['name', 'type'], pragma('table_info', name));
    const columns = schema.properties.flatMap((live) => {
      const sqlType = types.find((one) => one.name === live.name)?.type ?? '';
      const known = before?.columns.find((one) => one.name === live.name);
      // The numbers of the rows are no property, unless the design makes them one.
      if (live.name === key && !known && (at > 0 || !hasProperty(wanted, key))) return [];
      const was = record?.type.properties.find((one) => one.name === known?.property);
      const { propertyType, references, ...own } = live;
      const shared = schema.propertyTypes?.find((one) => one.name === propertyType);
      const isKept = was && known?.sqlType === sqlType && live.type !== 'geometry';
      const property = isKept
        ? was
        : { ...shared, ...own, references, id: was?.id, name: was?.name ?? live.name };
      type.properties.push(property);
      const refersTo = references && { table: references.featureType, column: references.property };
      return { name: live.name, sqlType, refersTo, property: property.name };
    });
    if (at === 0) {
      const { title, description, primaryKey, indexes } = record?.type ?? schema;
      const isKeyKept = primaryKey?.every((one) =>
        columns.some(({ property }) => property === one),
      );
      Object.assign(type, { title, description, indexes }, isKeyKept && { primaryKey });
    }
    return { name, key, columns, indexes: indexesOf(file, name) };
  });
  return { type, parts, losses };
}

function collationsOf(file: SqliteFile, table: string): Diagnostic[] {
  const [made] = file.records(['sql'], `${FILE}.sqlite_master WHERE name = ${quoteText(table)}`);
  const clauses = made?.sql?.replace(/'[^']*'|"[^"]*"/g, '').match(/\bCOLLATE\s+\w+/gi) ?? [];
  return [...new Set(clauses)].map((clause) =>
    warning('not-represented', `${file.name}, ${table}: a design cannot say ${clause}.`),
  );
}

function hasProperty({ columns }: Layer, name: string): boolean {
  return columns.some(({ name: column, property }) => [column, idOf(property)].includes(name));
}

/** Those on whole columns. Others are put back as they are after a rebuild. */
function indexesOf(file: SqliteFile, table: string): GpkgIndex[] {
  const plain = `${pragma('index_list', table)} WHERE origin = 'c' AND NOT partial`;
  return file.records(['name', 'unique'], plain).flatMap(({ name = '', unique }) => {
    const columns = file.records(['name'], pragma('index_info', name)).map((one) => one.name!);
    return columns.every(Boolean) ? { name, columns, unique: unique === '1' } : [];
  });
}

function partsOf(outlines: PartOutline[], type: ResolvedType): Layer['parts'] {
  const findings = new DiagnosticList('GeoPackage');
  const parts = outlines.map(({ name, key, indexes, ...outline }): GpkgTable => {
    const columns = outline.columns.map((column) => {
      const property = type.properties.find((one) => one.name === column.property)!;
      return { ...planColumn(property, column.name, findings), refersTo: column.refersTo };
    });
    const column = columns.find(({ storage }) => storage === 'shape');
    const shape = column && { ...column, spec: column.property.geometry ?? { type: 'Geometry' } };
    const property = columns.find((one) => one.name === key)?.property;
    return { name, type, key: { name: key, property }, columns, shape, indexes };
  });
  for (const part of parts.slice(1)) part.owner = parts[0];
  return parts as Layer['parts'];
}
