import type { Project } from '../../model/project';
import { pathOfKey, type ResolvedType } from '../../model/resolve';
import type { XmlBinding } from '../../model/xml-binding';
import { DiagnosticList } from '../../model/diagnostic-list';
import { reportMeasuresAndValidity } from '../../constraints/effective';
import { TypeGraph, withNested } from '../../targets/selection';
import type { ExportPlan, ExportRequest, MappedName, Target } from '../../targets/target';
import { reportUnstated } from '../../targets/unstated';
import { leavesOf, localName, withStandardParts } from '../xsd/binding';
import { planSchema, type Schema } from '../xsd/schema';
import { GML_OPTION } from '../xsd/versions';
import { frameOf, locationOf } from './document';
import { followsOriginal } from './edits';
import { ownBinding, ownCollection } from './own-binding';

export interface BoundType {
  type: ResolvedType;
  binding: XmlBinding;
}

export interface GmlPlan extends ExportPlan {
  /** The XSD to write beside the document. Absent when it follows the one that the types came from. */
  schema?: Schema;
  /** What the collection is made from: at least one. */
  bindings: XmlBinding[];
  /** The types whose rows the document holds. */
  features: BoundType[];
}

export const gmlTarget: Target = {
  id: 'gml',
  label: 'GML',
  description: 'A GML 2, 3.1.1 or 3.2 document, in the XSD that it came from or with its own',
  extension: 'gml',
  group: 'Data files',
  language: 'xml',
  takesData: true,
  scope: 'project',
  options: [GML_OPTION],
  plan,
};

function plan(project: Project, request: ExportRequest): GmlPlan {
  const findings = new DiagnosticList('GML');
  const graph = new TypeGraph(project);
  // A document is valid only with the features that its relations point to.
  const needs = (type: ResolvedType): (ResolvedType | undefined)[] =>
    type.abstract ? graph.concreteKindsOf(type) : graph.referencedBy(type);
  const written = new Set(graph.select(request.typeName, findings, needs));
  const concrete = graph.types.filter((type) => written.has(type) && !type.abstract);
  for (const type of concrete) reportUnnamedCrs(type, findings);
  if (followsOriginal(project, concrete, request.settings, findings)) {
    return planOriginal(concrete, findings);
  }
  const declared = new Set(written);
  for (const type of declared) declared.add(graph.supertypeOf(type) ?? type);
  const types = graph.types.filter((type) => declared.has(type));

  const schema = planSchema(project, request, { graph, types }, findings);
  const features = schema.features
    .filter(({ type }) => written.has(type) && !type.abstract)
    .map((feature) => ({ ...feature, binding: ownBinding(feature, schema) }));
  reportUnstated(types, findings, ['structure']);
  const bindings = [ownCollection(schema)];
  return {
    names: schema.names,
    diagnostics: findings.list(),
    schema,
    bindings,
    features,
    write: () => emptyDocument([{ ...bindings[0]!, schema: locationOf(`${project.name}.xsd`) }]),
  };
}

function planOriginal(types: ResolvedType[], findings: DiagnosticList): GmlPlan {
  const features = types.map((type) => ({
    type,
    binding: { ...type.xml!, parts: withStandardParts(type.xml!) },
  }));
  const names = features.flatMap(({ type, binding }): MappedName[] => {
    const paths = new Map(leavesOf(binding.parts).map(({ part }) => [part.property, part.path]));
    const properties = type.properties.map(({ id, name, path }) => ({
      path,
      featureType: type.name,
      property: name,
      targetName: localName(paths.get(id ?? name)?.match(/^[^@./][^/[]*/)?.[0] ?? id ?? name),
    }));
    const targetName = localName(binding.element);
    return [{ path: type.path, featureType: type.name, targetName }, ...properties];
  });
  for (const { path, id, name } of types.flatMap((type) => [
    type,
    ...withNested(type.properties),
  ])) {
    if ((id ?? name) === name) continue;
    const message = 'What you renamed keeps its original name in GML, as the XSD demands.';
    findings.note('renamed', `${path}/name`, message);
  }
  for (const property of types.flatMap(({ properties }) => properties)) {
    reportMeasuresAndValidity(property, 'GML', findings);
  }
  const bindings = features.map(({ binding }) => binding);
  return {
    names,
    diagnostics: findings.list(),
    bindings,
    features,
    write: () => emptyDocument(bindings),
  };
}

function emptyDocument(bindings: XmlBinding[]): string {
  const { start, end } = frameOf(bindings, 0);
  return start + end;
}

function reportUnnamedCrs(type: ResolvedType, findings: DiagnosticList): void {
  for (const property of withNested(type.properties)) {
    if (!property.geometry?.wkt || property.geometry.crs) continue;
    const message =
      `GML names a CRS by its code, and that of ${property.name} has none. ` +
      'Its definition is only in a note in the XSD.';
    findings.add('warning', 'dropped', `${pathOfKey(property, 'geometry')}/wkt`, message);
  }
}
