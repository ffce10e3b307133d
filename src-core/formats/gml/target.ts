import type { Project } from '../../model/project';
import { pathOfKey, type ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { TypeGraph, withNested } from '../../targets/selection';
import type { ExportPlan, ExportRequest, Target } from '../../targets/target';
import { reportUnstated } from '../../targets/unstated';
import type { Feature } from '../xsd/collection';
import { planSchema, type Schema } from '../xsd/schema';
import { GML_OPTION } from '../xsd/versions';
import { frameOf } from './document';

export interface GmlPlan extends ExportPlan {
  schema: Schema;
  /** The types whose rows the document holds. */
  features: Feature[];
}

export const gmlTarget: Target = {
  id: 'gml',
  label: 'GML',
  description: 'A GML 2, 3.1.1 or 3.2 document, with its XSD beside it',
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
  const declared = new Set(written);
  for (const type of declared) declared.add(graph.supertypeOf(type) ?? type);
  const types = graph.types.filter((type) => declared.has(type));

  const schema = planSchema(project, request, { graph, types }, findings);
  const features = schema.features.filter(({ type }) => written.has(type) && !type.abstract);
  for (const { type } of features) reportUnnamedCrs(type, findings);
  reportUnstated(types, findings, ['structure']);
  return {
    names: schema.names,
    diagnostics: findings.list(),
    schema,
    features,
    write: () => frameOf(schema, `${project.name}.xsd`).join(''),
  };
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
