// OGC API Features Part 5: the id, the geometry and the attributes stand side by side.
import type { Project } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { Definitions } from '../json-schema/definitions';
import { printJson, type Schema } from '../json/print';
import { ONE_AT_A_TIME } from '../json-schema/property';
import { reportIndexes, reportNamespaces, reportPresentation } from '../../targets/notes';
import { plainNames } from '../../targets/plain-names';
import { TypeGraph } from '../../targets/selection';
import type { ExportPlan, ExportRequest, Target } from '../../targets/target';
import { reportKeys, reportUnstated } from '../../targets/unstated';
import { objectSchema, type Roles } from './property';

export const ogcSchemaTarget: Target = {
  id: 'ogc-schema',
  label: 'OGC API schema',
  description: 'The schema of a collection, as in OGC API Features Part 5',
  extension: 'ogc.json',
  group: 'Schemas',
  language: 'json',
  scope: 'type',
  options: [],
  plan,
};

function plan(project: Project, { typeName }: ExportRequest): ExportPlan {
  const findings = new DiagnosticList('OGC API schema');
  const graph = new TypeGraph(project);
  const types = graph.selectConcrete(typeName, findings);
  const base = baseAddressOf(project, findings);
  const schemaOf = (type: ResolvedType): Schema => {
    reportKeys(idOf(type) ? { ...type, primaryKey: [] } : type, findings, ONE_AT_A_TIME);
    return {
      $id: `${base}/collections/${inAddress(type.name)}/schema`,
      title: type.title ?? type.name,
      description: type.description,
      ...objectSchema(type.properties, rolesIn(type, graph), findings),
    };
  };

  const definitions = new Definitions();
  const [first, second] = types;
  if (second) {
    const message =
      'A server has one schema for each collection; these are in $defs. Export one type to get its own.';
    findings.note('bundled', '/featureTypes', message);
  }
  const root: Schema =
    first && !second
      ? schemaOf(first)
      : {
          $id: `${base}/schemas`,
          title: project.title ?? project.name,
          description: project.description,
          type: 'object',
          anyOf:
            first &&
            types.map((type) => definitions.refer(type.path, type.name, () => schemaOf(type))),
          $defs: definitions.schemas,
        };
  reportUnstated(types, findings, ['inheritance', 'sharing', 'numbers', 'generated', 'nillable']);
  reportPresentation(types, findings);
  reportIndexes(types, findings);
  reportNamespaces(project, types, findings);
  return {
    names: types.flatMap((type) => plainNames(type)),
    diagnostics: findings.list(),
    write: () =>
      `${printJson({ $schema: 'https://json-schema.org/draft/2020-12/schema', ...root })}\n`,
  };
}

function baseAddressOf({ name, namespace }: Project, findings: DiagnosticList): string {
  const uri = namespace?.uri ?? '';
  if (/^https?:\/\/[\w.~-]+(?::\d+)?(?:\/[\w.~/-]*)?$/.test(uri)) return uri.replace(/\/$/, '');
  const address = `https://example.org/${inAddress(name)}`;
  const message = `The $id starts with ${address}. Set the namespace to the address of your API to change that.`;
  findings.note('namespace-assumed', '/namespace', message);
  return address;
}

/** Half of a surrogate pair cannot be encoded. */
function inAddress(name: string): string {
  return encodeURIComponent(name.replace(/\p{Cs}/gu, '\ufffd'));
}

function isIdentifier({ type, list }: ResolvedProperty): boolean {
  return !list && /^(?:text|uuid|int\d+)$/.test(type);
}

function idOf({ primaryKey, properties }: ResolvedType): ResolvedProperty | undefined {
  const key =
    primaryKey.length === 1 ? properties.find(({ name }) => name === primaryKey[0]) : undefined;
  return key && isIdentifier(key) ? key : undefined;
}

function rolesIn(type: ResolvedType, graph: TypeGraph): Roles {
  const [start, end] = [
    type.timelineConfig?.startTimeProperty,
    type.timelineConfig?.endTimeProperty,
  ].map((wanted) =>
    type.properties.find((one) => one.name === wanted && !one.list && one.type.startsWith('date')),
  );
  const isInterval = start !== end && start?.type === end?.type;
  const roles = new Map([
    [idOf(type), 'id'],
    [type.geometry?.list ? undefined : type.geometry, 'primary-geometry'],
    [isInterval ? end : undefined, 'primary-interval-end'],
    [start, isInterval ? 'primary-interval-start' : 'primary-instant'],
  ]);
  return (property) => {
    if (roles.has(property)) return { 'x-ogc-role': roles.get(property) };
    const target = graph.find(property.references?.featureType);
    const [kind, other] = target ? graph.concreteKindsOf(target) : [];
    const pointsToId =
      kind === target && !other && kind && idOf(kind)?.name === property.references?.property;
    if (!pointsToId || !isIdentifier({ ...property, list: false })) return undefined;
    return { 'x-ogc-role': 'reference', 'x-ogc-collectionId': kind.name };
  };
}
