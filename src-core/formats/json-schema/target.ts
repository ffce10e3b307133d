import type { Project } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { reportIndexes, reportNamespaces, reportPresentation } from '../../targets/notes';
import { TypeGraph } from '../../targets/selection';
import type { ExportPlan, ExportRequest, MappedName, Target } from '../../targets/target';
import { chosenName, reportTargetName } from '../../targets/target-names';
import { reportKeys, reportUnstated } from '../../targets/unstated';
import { Definitions, plainName } from './definitions';
import { printJson, type Schema } from '../json/print';
import {
  isDemanded,
  JSON_SCHEMA,
  jsonNames,
  objectSchema,
  ONE_AT_A_TIME,
  propertySchema,
  withNull,
  type Context,
} from './property';
import { ruleSchemas } from './rules';

export const jsonSchemaTarget: Target = {
  id: JSON_SCHEMA,
  label: 'JSON Schema',
  description: 'JSON Schema 2020-12 for GeoJSON features',
  extension: 'schema.json',
  group: 'Schemas',
  language: 'json',
  takesNames: true,
  scope: 'type',
  options: [],
  plan,
};

function plan(project: Project, { typeName }: ExportRequest): ExportPlan {
  const findings = new DiagnosticList('JSON Schema');
  const definitions = new Definitions();
  const context = { findings, definitions };
  const graph = new TypeGraph(project);
  const types = graph.selectConcrete(typeName, findings);
  const typeNames = jsonNames(graph.types);
  const nameOf = (type: ResolvedType): string => typeNames[graph.types.indexOf(type)]!;

  const [first] = types;
  const features = (): Schema[] =>
    types.map((type) =>
      definitions.refer(type.path, nameOf(type), () => featureSchema(type, nameOf(type), context)),
    );
  const root: Schema =
    first && types.length === 1
      ? featureSchema(first, nameOf(first), context)
      : {
          title: project.title || project.name,
          description: project.description,
          ...(first ? { anyOf: features() } : { not: {} }),
        };

  for (const type of types) {
    const { title, path } = type;
    const name = nameOf(type);
    reportTargetName(type, name, JSON_SCHEMA, findings);
    if (!title || (types.length > 1 && plainName(name) === name)) continue;
    findings.note('name-dropped', `${path}/name`, `JSON Schema knows ${name} only by its title.`);
  }
  reportUnstated(types, findings, ['inheritance', 'numbers', 'generated', 'nillable', 'geometry']);
  reportPresentation(types, findings);
  reportIndexes(types, findings);
  reportNamespaces(project, types, findings);
  const document = {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...root,
    $defs: definitions.schemas.size > 0 ? definitions.schemas : undefined,
  };
  return {
    names: types.flatMap((type) => namesOf(type, nameOf(type))),
    diagnostics: findings.list(),
    write: () => `${printJson(document)}\n`,
  };
}

function namesOf(type: ResolvedType, targetName: string): MappedName[] {
  const featureType = type.name;
  const names: MappedName[] = [{ path: type.path, featureType, targetName }];
  const visit = (
    properties: ResolvedProperty[],
    prefix: string,
    shape?: ResolvedProperty,
  ): void => {
    const memberNames = jsonNames(properties.filter((one) => one !== shape));
    for (const one of properties) {
      const property = prefix + one.name;
      const targetName = one === shape ? 'geometry' : memberNames.shift()!;
      names.push({ path: one.path, featureType, property, targetName });
      if (one.properties) visit(one.properties, `${property}.`);
    }
  };
  visit(type.properties, '', featureGeometryOf(type));
  return names;
}

function featureSchema(type: ResolvedType, name: string, context: Context): Schema {
  const geometry = featureGeometryOf(type);
  if (geometry && chosenName(geometry, JSON_SCHEMA)) {
    const why = (): string => 'GeoJSON has one name for the shape of a feature';
    reportTargetName(geometry, 'geometry', JSON_SCHEMA, context.findings, why);
  }
  const members = type.properties.filter((property) => property !== geometry);
  const rules = ruleSchemas(type, members, context.findings);
  const properties = {
    ...objectSchema(members, context),
    allOf: rules.length > 0 ? rules : undefined,
  };
  reportKeys(type, context.findings, ONE_AT_A_TIME);
  return {
    title: type.title || name,
    description: type.description,
    type: 'object',
    required: ['type', 'geometry', 'properties'],
    properties: {
      type: { const: 'Feature' },
      id: { anyOf: [{ type: 'string' }, { type: 'number' }] },
      geometry: geometry ? propertySchema(geometry, context) : { type: 'null' },
      properties: members.some(isDemanded) ? properties : withNull(properties),
    },
  };
}

/** A feature has one geometry; further ones, and lists of them, go among its properties. */
function featureGeometryOf({ geometry }: ResolvedType): ResolvedProperty | undefined {
  return geometry?.list ? undefined : geometry;
}
