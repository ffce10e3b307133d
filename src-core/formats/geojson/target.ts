import type { Project } from '../../model/project';
import { SIZE_KEYS } from '../../constraints/table';
import { pathOfKey, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { JSON_SCHEMA } from '../json-schema/property';
import { NameScope } from '../../targets/name-scope';
import { fileNameScope, fileSafe } from '../../targets/outputs';
import { DATA_FILE, reportRulesLost, requireTypes } from '../../targets/plain-files';
import { reportMeasuresAndValidity } from '../../constraints/effective';
import { TypeGraph, withNested } from '../../targets/selection';
import type { ExportPlan, ExportRequest, MappedName, Target } from '../../targets/target';
import { chosenName, claimTargetNames, reportTargetName } from '../../targets/target-names';
import { reportUnstated } from '../../targets/unstated';

export interface Member {
  name: string;
  property: ResolvedProperty;
  nested: Member[];
}

export interface Collection {
  type: ResolvedType;
  /** Safe in a file name. */
  name: string;
  /** The feature's own geometry. Any others are among its members. */
  shape?: ResolvedProperty;
  members: Member[];
}

export interface GeojsonPlan extends ExportPlan {
  collections: Collection[];
}

const ID = 'geojson';

export const geojsonTarget = {
  id: ID,
  label: 'GeoJSON',
  description: 'GeoJSON in WGS 84, a file for each type',
  extension: 'geojson',
  language: 'text',
  ...DATA_FILE,
  plan,
} satisfies Target;

function plan(project: Project, { typeName }: ExportRequest): GeojsonPlan {
  const findings = new DiagnosticList('GeoJSON');
  const types = new TypeGraph(project).selectConcrete(typeName, findings);
  requireTypes(types, findings);
  const names = claimTargetNames(types, ID, fileNameScope(), fileSafe);
  const collections = types.map((type, index): Collection => {
    const name = names[index]!;
    reportTargetName(type, name, ID, findings, () => 'it has to be a file name of its own');
    const shape = type.geometry?.list ? undefined : type.geometry;
    const others = type.properties.filter((property) => property !== shape);
    for (const property of withNested(type.properties)) {
      if (property.type === 'geometry') reportShape(property, type, shape, findings);
    }
    return { type, name, shape, members: membersOf(others, findings) };
  });

  reportRulesLost(project, types, findings, [...SIZE_KEYS, 'maxOccurs']);
  reportUnstated(types, findings, ['geometry']);
  const message =
    'GeoJSON has values and no types, and without rows no properties. The JSON Schema export describes this file.';
  if (types[0]) findings.note('types-dropped', types[0].path, message);
  return {
    collections,
    names: collections.flatMap(namesOf),
    diagnostics: findings.list(),
    write: () => collections.map(outlineOf).join('\n'),
  };
}

/** A name chosen for JSON Schema holds here too, so that the file fits that schema. */
function membersOf(properties: ResolvedProperty[], findings: DiagnosticList): Member[] {
  const items = properties.map(({ name, path, ...property }) => {
    const nameable = { name, path, targetNames: property.targetNames };
    const chosen = chosenName(nameable, ID) ?? chosenName(nameable, JSON_SCHEMA);
    return { name, path, targetNames: { [ID]: chosen ?? '' } };
  });
  return claimTargetNames(items, ID, new NameScope()).map((name, index) => {
    const property = properties[index]!;
    reportTargetName(items[index]!, name, ID, findings);
    const nested = property.type === 'object' ? (property.properties ?? []) : [];
    return { name, property, nested: membersOf(nested, findings) };
  });
}

function reportShape(
  property: ResolvedProperty,
  type: ResolvedType,
  shape: ResolvedProperty | undefined,
  findings: DiagnosticList,
): void {
  const { name, geometry } = property;
  const path = pathOfKey(property, 'geometry');
  if (geometry?.m) reportMeasuresAndValidity(property, 'GeoJSON', findings);
  if (!type.properties.includes(property)) {
    const message = `GeoJSON gets the nested shapes of ${name} as the source has them, not in WGS 84.`;
    return findings.add('warning', 'not-reprojected', path, message);
  }
  if (property !== shape) {
    const message = `A GeoJSON feature has one shape, so ${name} goes among its properties, where maps do not draw it.`;
    findings.add('warning', 'widened', property.path, message);
  }
  if ((geometry?.crs ?? geometry?.wkt) === undefined) {
    const message = `GeoJSON is in WGS 84, and the coordinate system of ${name} is unknown. Choose it before exporting data.`;
    findings.add('warning', 'unknown-crs', path, message);
  } else if (geometry?.crs !== 'EPSG:4326') {
    const message = `GeoJSON is in WGS 84, so ${name} is converted from ${geometry?.crs ?? 'its own coordinate system'}.`;
    findings.add('info', 'reprojected', path, message);
  }
}

function namesOf({ type, name, shape, members }: Collection): MappedName[] {
  const featureType = type.name;
  const within = (list: Member[], prefix: string): MappedName[] =>
    list.flatMap(({ name: targetName, property: { path, name }, nested }) => [
      { path, featureType, property: prefix + name, targetName },
      ...within(nested, `${prefix}${name}.`),
    ]);
  return [
    { path: type.path, featureType, targetName: name },
    ...(shape
      ? [{ path: shape.path, featureType, property: shape.name, targetName: 'geometry' }]
      : []),
    ...within(members, ''),
  ];
}

function outlineOf({ name, shape, members }: Collection): string {
  const linesOf = (list: Member[], indent: string): string[] =>
    list.flatMap(({ name, property, nested }) => [
      `${indent}${JSON.stringify(name)}: ${property.list ? 'list of ' : ''}${property.type}`,
      ...linesOf(nested, `${indent}  `),
    ]);
  const geometry = shape ? `${shape.geometry?.type ?? 'Geometry'} in WGS 84` : 'no geometry';
  return [`${name}: ${geometry}`, ...linesOf(members, '  '), ''].join('\n');
}
