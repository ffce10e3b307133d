// Plans GeoParquet 1.1 files: https://geoparquet.org/releases/v1.1.0/
import { reportMeasuresAndValidity } from '../../constraints/effective';
import { DiagnosticList } from '../../model/diagnostic-list';
import type { Project, ValueType } from '../../model/project';
import { pathOfKey, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { NameScope } from '../../targets/name-scope';
import { describeGeometry } from '../../targets/notes';
import { fileNameScope, fileSafe } from '../../targets/outputs';
import {
  DATA_FILE,
  reportRulesLost,
  reportStoredAs,
  requireTypes,
} from '../../targets/plain-files';
import { TypeGraph } from '../../targets/selection';
import type { ExportPlan, ExportRequest, MappedName, Target } from '../../targets/target';
import { claimTargetNames, reportTargetName } from '../../targets/target-names';

export interface ParquetField {
  name: string;
  property: ResolvedProperty;
  /** As it is stored, which is text or JSON where Parquet lacks the property's type. */
  type: ValueType;
  isList: boolean;
  members: ParquetField[];
  /** For a geometry, the name of the column with its bounding boxes. */
  box?: string;
}

export interface ParquetTable {
  type: ResolvedType;
  /** Safe in a file name. */
  name: string;
  fields: ParquetField[];
}

export interface GeoparquetPlan extends ExportPlan {
  tables: ParquetTable[];
}

const ID = 'geoparquet';
/** Most programs read a longer decimal as a floating-point number, or not at all. */
const MOST_DIGITS = 38;

export const geoparquetTarget = {
  id: ID,
  label: 'GeoParquet',
  description: 'GeoParquet 1.1 with a bounding-box column, a file for each type',
  extension: 'parquet',
  language: 'text',
  ...DATA_FILE,
  plan,
} satisfies Target;

function plan(project: Project, { typeName }: ExportRequest): GeoparquetPlan {
  const findings = new DiagnosticList('GeoParquet');
  const types = new TypeGraph(project).selectConcrete(typeName, findings);
  requireTypes(types, findings);
  const tables = claimTargetNames(types, ID, fileNameScope(), fileSafe).map((name, index) => {
    const type = types[index]!;
    reportTargetName(type, name, ID, findings, () => 'it has to be a file name of its own');
    if (type.properties.length === 0) {
      const message = `A Parquet file needs a column. Add a property to ${type.name}.`;
      findings.add('error', 'no-properties', type.path, message);
    }
    return { type, name, fields: fieldsOf(type.properties, findings, type) };
  });
  reportRulesLost(project, types, findings, ['length']);
  return {
    tables,
    names: tables.flatMap(namesOf),
    diagnostics: findings.list(),
    write: () => tables.map(outlineOf).join('\n'),
  };
}

/** `owner` is absent for the members of an object. */
function fieldsOf(
  properties: ResolvedProperty[],
  findings: DiagnosticList,
  owner?: ResolvedType,
): ParquetField[] {
  // DuckDB and Spark take names that differ only in letter case for the same.
  const scope = new NameScope([], Infinity, true);
  return claimTargetNames(properties, ID, scope).map((name, index) => {
    const property = properties[index]!;
    reportTargetName(property, name, ID, findings);
    if (owner && property.type === 'geometry') {
      const box = scope.claim(property === owner.geometry ? 'bbox' : `${name}_bbox`);
      reportShape(property, box, findings);
      return { name, property, type: 'geometry', isList: false, members: [], box };
    }
    const type = storedTypeOf(property, findings);
    const members = type === 'object' ? fieldsOf(property.properties!, findings) : [];
    if (typeof property.maxOccurs === 'number' && property.list) {
      findings.unenforced(property, 'maxOccurs', 'A Parquet list has any length.');
    }
    return { name, property, type, isList: property.list, members };
  });
}

function storedTypeOf(property: ResolvedProperty, findings: DiagnosticList): ValueType {
  const { name, type, path, precision = Infinity, scale = 0, timeZone } = property;
  const lose = (message: string): void => findings.add('warning', 'widened', path, message);
  if (type === 'decimal' && (precision > MOST_DIGITS || scale > precision)) {
    lose(
      `A Parquet decimal needs a precision of at most ${MOST_DIGITS}, so ${name} is written as text. Set its precision and scale to keep it a number.`,
    );
    return 'text';
  }
  if (type === 'geometry' || (type === 'object' && !property.properties?.length)) {
    const kind = type === 'object' ? 'objects without properties' : 'nested shapes';
    lose(`GeoParquet has no ${kind}, so ${name} is written as JSON text.`);
    return 'json';
  }
  if (type === 'datetime' && timeZone !== false) {
    const message = `Parquet keeps the moment of ${name} in UTC, and not the time zone it was given in.`;
    findings.add('info', 'zone-dropped', path, message);
  }
  return type;
}

function reportShape(property: ResolvedProperty, box: string, findings: DiagnosticList): void {
  const { name, geometry } = property;
  const path = pathOfKey(property, 'geometry');
  if (geometry?.m) reportMeasuresAndValidity(property, 'GeoParquet 1.1', findings);
  if (property.list) reportStoredAs(property, 'a single shape', findings);
  if ((geometry?.crs ?? geometry?.wkt) === undefined) {
    const message = `The coordinate system of ${name} is unknown, and the file says so.`;
    findings.add('warning', 'unknown-crs', path, message);
  }
  const message = `The column ${box} is added, with the bounding box of each ${name}, so that programs can skip rows outside an area.`;
  findings.add('info', 'column-added', property.path, message);
}

function namesOf({ type, name, fields }: ParquetTable): MappedName[] {
  const featureType = type.name;
  const within = (list: ParquetField[], prefix: string): MappedName[] =>
    list.flatMap(({ name: targetName, property: { path, name }, members }) => [
      { path, featureType, property: prefix + name, targetName },
      ...within(members, `${prefix}${name}.`),
    ]);
  return [{ path: type.path, featureType, targetName: name }, ...within(fields, '')];
}

function outlineOf({ name, fields }: ParquetTable): string {
  const linesOf = (list: ParquetField[], indent: string): string[] =>
    list.flatMap(({ name, type, isList, members, box, property: { geometry } }) => [
      `${indent}${name}: ${isList ? 'list of ' : ''}${box && geometry ? describeGeometry(geometry) : type}`,
      ...linesOf(members, `${indent}  `),
    ]);
  const boxes = fields.flatMap(({ name, box }) => (box ? `  ${box}: bounding box of ${name}` : []));
  return [`${name}.parquet`, ...linesOf(fields, '  '), ...boxes, ''].join('\n');
}
