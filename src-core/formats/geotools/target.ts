import type { Project } from '../../model/project';
import { pathOfKey, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { NameScope } from '../../targets/name-scope';
import { reportIndexes, reportNamespaces, reportPresentation } from '../../targets/notes';
import { keysInEffect, reportComputed, rulesOf } from '../../constraints/effective';
import { TypeGraph } from '../../targets/selection';
import type { ExportPlan, ExportRequest, MappedName, Target } from '../../targets/target';
import { reportKeys, reportUnstated } from '../../targets/unstated';
import { BINDINGS } from './bindings';

const ONLY_TYPES = 'It has only names, types and CRSs.';
const IN_PROPERTY_NAME = /[,:="\p{Cc}]|^[*#+{[<\s]|\s$/gu;
const IN_TYPE_NAME = /[.,:=*"\p{Cc}]|^[#+{[<\s]|\s$|^_$/gu;

export const geotoolsTarget: Target = {
  id: 'geotools',
  label: 'GeoTools type spec',
  description: 'The text that DataUtilities.createType takes',
  extension: 'spec',
  group: 'Schemas',
  language: 'text',
  caveat: 'It follows the source code of GeoTools, and has not been run in GeoTools.',
  scope: 'type',
  options: [],
  plan,
};

function plan(project: Project, { typeName }: ExportRequest): ExportPlan {
  const findings = new DiagnosticList('GeoTools');
  const types = new TypeGraph(project).selectConcrete(typeName, findings);
  const isAlone = types.length === 1 && types[0]!.properties.length > 0;
  const typeNames = isAlone ? [types[0]!.name] : claimNames(types, IN_TYPE_NAME, findings);
  if (isAlone) {
    const message = 'A type spec has no name of its own; createType takes that beside it.';
    findings.note('name-dropped', `${types[0]!.path}/name`, message);
  }

  const names: MappedName[] = [];
  const lines = types.map((type, index) => {
    const featureType = type.name;
    const members = claimNames(type.properties, IN_PROPERTY_NAME, findings);
    names.push({ path: type.path, featureType, targetName: typeNames[index]! });
    const attributes = type.properties.map((property, at) => {
      names.push({
        path: property.path,
        featureType,
        property: property.name,
        targetName: members[at]!,
      });
      return `${isDrawn(property, type) ? '*' : ''}${members[at]}:${bindingOf(property, findings)}`;
    });
    reportKeys(type, findings, ONLY_TYPES);
    return `${isAlone ? '' : `${typeNames[index]}=`}${attributes.join(',')}`;
  });
  reportUnstated(types, findings, ['inheritance', 'sharing', 'texts', 'generated', 'nillable']);
  reportPresentation(types, findings);
  reportIndexes(types, findings);
  reportNamespaces(project, types, findings);
  return { names, diagnostics: findings.list(), write: () => `${lines.join('\n')}\n` };
}

function claimNames(
  items: readonly { name: string; path: string }[],
  unfit: RegExp,
  findings: DiagnosticList,
): string[] {
  const wanted = items.map(({ name }) => ({
    name,
    wanted: name.replace(unfit, name === '_' ? '__' : '_'),
  }));
  const names = new NameScope().claimAll(wanted);
  items.forEach(({ name, path }, index) => {
    if (name !== names[index])
      findings.renamed(path, name, names[index]!, 'a type spec cannot quote names');
  });
  return names;
}

function isDrawn(property: ResolvedProperty, type: ResolvedType): boolean {
  return property === type.geometry && !property.list;
}

function bindingOf(property: ResolvedProperty, findings: DiagnosticList): string {
  const { name, type, list, path } = property;
  const rules = rulesOf(property, findings);
  const lost = keysInEffect(property, rules).filter((key) => key !== 'values');
  for (const key of lost) findings.dropped(property, key, ONLY_TYPES);
  if (rules.default !== undefined) findings.dropped(property, 'default', ONLY_TYPES);
  if (rules.codes) findings.dropped(property, 'values', ONLY_TYPES);
  for (const key of ['required', 'unique', 'references', 'unit'] as const) {
    if (property[key]) findings.dropped(property, key, ONLY_TYPES);
  }
  reportComputed(property, findings);

  if (list || type === 'object' || type === 'json') {
    const binding = list ? 'java.util.List' : 'java.util.Map';
    const message = `A type spec says nothing of what is in ${name}; it becomes a ${binding}.`;
    findings.add('warning', 'widened', path, message);
    return binding;
  }
  return type === 'geometry' ? shapeOf(property, findings) : BINDINGS[type]![0]!;
}

function shapeOf(property: ResolvedProperty, findings: DiagnosticList): string {
  const { name, geometry = { type: 'Geometry' } } = property;
  const path = pathOfKey(property, 'geometry');
  const [, authority, code] =
    /^(\w+):(\d+)$/.exec(geometry.crs === 'OGC:CRS84' ? 'EPSG:4326' : (geometry.crs ?? '')) ?? [];
  const lost = { z: 'heights', m: 'measures', valid: 'validity' };
  for (const key of ['z', 'm', 'valid'] as const) {
    if (geometry[key])
      findings.add(
        'warning',
        'dropped',
        `${path}/${key}`,
        `A type spec says nothing of the ${lost[key]} of ${name}.`,
      );
  }
  if (code)
    return `${geometry.type}:${authority === 'EPSG' ? '' : `authority=${authority};`}srid=${code}`;
  if (geometry.crs ?? geometry.wkt) {
    const message = `A type spec names a CRS by number, so ${name} has none. Choose an EPSG code to keep it.`;
    findings.add('warning', 'dropped', `${path}/crs`, message);
  }
  return geometry.type;
}
