// Declares feature types. The schema is planned after every edit, so each is made once and kept.
import type { Diagnostic } from '../../model/diagnostic';
import type { FeatureType, Project } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { describe, reportIndexes, reportPresentation } from '../../targets/notes';
import type { TypeGraph } from '../../targets/selection';
import type { MappedName } from '../../targets/target';
import { reportUnstated } from '../../targets/unstated';
import { COLLECTION, extensionOf, type Feature } from './collection';
import { claimNames, reportName, sequenceOf, type Context } from './elements';
import { levelOf } from './profile';
import { annotation, xs, type XmlElement } from '../../xml/print';

/** All that one type adds to a schema. */
interface Declaration {
  members: string[];
  elements: XmlElement[];
  names: MappedName[];
  diagnostics: Diagnostic[];
  /** The paths of the shared property types that it names. */
  usedTypes: Set<string>;
  level: number;
}

export interface DeclaredFeature extends Feature, Declaration {}

/** By the type as it is written, and then by format. `inputs` is all else that it depends on. */
const kept = new WeakMap<FeatureType, Map<string, { inputs: unknown[]; made: Declaration }>>();

/** Names every type, so that a name does not depend on which types are exported. */
export function nameTypes(graph: TypeGraph): Map<ResolvedType, string> {
  const names = claimNames(graph.types, [COLLECTION]);
  return new Map(graph.types.map((type, index) => [type, names[index]!]));
}

export function featureMaker(
  project: Project,
  graph: TypeGraph,
  namesOf: (type: ResolvedType) => Pick<Feature, 'name' | 'typeName'>,
  context: Context,
): (type: ResolvedType) => DeclaredFeature {
  const { prefix, version, findings } = context;
  const sharedNames = [...context.sharedTypes.values()].map(({ name }) => name).join();
  const features = new Map<ResolvedType, DeclaredFeature>();

  return function featureOf(type): DeclaredFeature {
    const known = features.get(type);
    if (known) return known;
    const parent = graph.supertypeOf(type);
    const supertype = parent && featureOf(parent);
    const { name, typeName } = namesOf(type);
    // A type in a cycle has no supertype here, and yet inherits from others.
    const isInCycle = type.properties.length > type.declared.properties.length && !parent;
    const inputs = [
      ...[isInCycle ? project : supertype?.elements, project.propertyTypes, sharedNames],
      ...[type.path, name, typeName, prefix, version],
    ];

    const byFormat = kept.get(type.declared) ?? new Map<string, never>();
    let entry = byFormat.get(findings.format);
    if (!entry?.inputs.every((input, index) => input === inputs[index])) {
      entry = { inputs, made: declare({ type, name, typeName }, supertype, context) };
      kept.set(type.declared, new Map(byFormat).set(findings.format, entry));
    }
    const feature = { type, name, typeName, ...entry.made };
    features.set(type, feature);
    return feature;
  };
}

function declare(
  { type, name, typeName }: Omit<Feature, 'members'>,
  supertype: Feature | undefined,
  shared: Context,
): Declaration {
  const { prefix, version } = shared;
  const findings = new DiagnosticList(shared.findings.format);
  const context = { ...shared, findings, usedTypes: new Set<string>() };
  reportName(type, name, findings);
  const inherited = supertype?.members ?? [];
  const own = type.properties.slice(inherited.length);
  const ownNames = claimNames(own, inherited);
  const members = [...inherited, ...ownNames];
  reportStructure(type, supertype?.type, findings);
  const sequence = sequenceOf(own, ownNames, context);
  reportUnstated([type], findings, ['titles', 'labels', 'keys', 'abstract-keys']);
  reportPresentation([type], findings);
  reportIndexes([type], findings);

  const abstract = type.abstract ? 'true' : undefined;
  const substitutionGroup = supertype
    ? `${prefix}:${supertype.name}`
    : `${version.abstract}Feature`;
  const base = supertype ? `${prefix}:${supertype.typeName}` : 'gml:AbstractFeatureType';
  return {
    members,
    elements: [
      xs('element', { name, type: `${prefix}:${typeName}`, abstract, substitutionGroup }, [
        annotation(describe(type)),
      ]),
      xs('complexType', { name: typeName, abstract }, [extensionOf(base, sequence)]),
    ],
    names: mappedNames(type, name, members),
    diagnostics: findings.list(),
    usedTypes: context.usedTypes,
    level: levelOf(type),
  };
}

function reportStructure(
  type: ResolvedType,
  supertype: ResolvedType | undefined,
  findings: DiagnosticList,
): void {
  supertype?.properties.forEach((inherited, index) => {
    if (inherited.required || !type.properties[index]?.required) return;
    const message =
      `XSD cannot require the inherited ${inherited.name} for the key of ${type.name} alone. ` +
      'Make it required in the supertype.';
    findings.add('warning', 'not-enforced', `${type.path}/primaryKey`, message);
  });
  if (type.geometry && type.geometry !== type.properties.find((one) => one.type === 'geometry')) {
    const message = 'XSD has no default geometry; most programs draw the first.';
    findings.note('default-geometry-dropped', `${type.path}/defaultGeometry`, message);
  }
}

function mappedNames(type: ResolvedType, name: string, members: string[]): MappedName[] {
  const featureType = type.name;
  const names: MappedName[] = [{ path: type.path, featureType, targetName: name }];
  const visit = (properties: ResolvedProperty[], targetNames: string[], prefix: string): void => {
    properties.forEach(({ path, name: own, properties: nested }, index) => {
      const property = prefix + own;
      names.push({ path, featureType, property, targetName: targetNames[index]! });
      if (nested) visit(nested, claimNames(nested), `${property}.`);
    });
  };
  visit(type.properties, members, '');
  return names;
}
