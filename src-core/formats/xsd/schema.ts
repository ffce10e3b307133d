import type { Diagnostic } from '../../model/diagnostic';
import type { Namespace, Project } from '../../model/project';
import { resolvePropertyTypes, type ResolvedType } from '../../model/resolve';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { NameScope } from '../../targets/name-scope';
import { describe } from '../../targets/notes';
import type { TypeGraph } from '../../targets/selection';
import type { ExportRequest, MappedName } from '../../targets/target';
import { COLLECTION, collectionOf, type Feature } from './collection';
import { defineSharedType, type Context } from './elements';
import { featureMaker, nameTypes } from './features';
import { chooseNamespace, XS_URI } from './namespace';
import { levelDeclaration } from './profile';
import { gmlVersionOf, type GmlVersion } from './versions';
import { printXml, xmlName, xs, type XmlElement } from '../../xml/print';

export interface Schema {
  version: GmlVersion;
  namespace: Namespace;
  features: Feature[];
  names: MappedName[];
  write(): string;
}

/** The schema of these types, which include their supertypes. */
export function planSchema(
  project: Project,
  { typeName, settings }: ExportRequest,
  { graph, types }: { graph: TypeGraph; types: ResolvedType[] },
  findings: DiagnosticList,
): Schema {
  const version = gmlVersionOf(settings);
  const namespace = chooseNamespace(project, types, typeName, findings);
  // Simple and complex types share their names.
  const scope = new NameScope([`${COLLECTION}Type`]);
  const named = new Map(
    [...nameTypes(graph)].map(([type, name]) => [
      type,
      { name, typeName: scope.claim(`${name}Type`) },
    ]),
  );
  const sharedTypes: Context['sharedTypes'] = new Map(
    resolvePropertyTypes(project)
      .filter(({ type }) => type !== 'geometry')
      .map((shared) => [shared.path, { shared, name: scope.claim(xmlName(shared.name)) }]),
  );
  const usedTypes = new Set(typeName === undefined ? sharedTypes.keys() : []);
  const context: Context = { findings, version, prefix: namespace.prefix, sharedTypes, usedTypes };

  const features = types.map(featureMaker(project, graph, (type) => named.get(type)!, context));
  for (const feature of features) {
    feature.diagnostics.forEach((diagnostic) => repeat(diagnostic, findings));
    feature.usedTypes.forEach((path) => usedTypes.add(path));
  }
  const content = features.flatMap(({ elements }) => elements);
  // A Set also visits what is added on the way: the shared types that others hold.
  for (const path of usedTypes) content.push(defineSharedType(path, context));
  content.push(...collectionOf(features, graph, context));
  const level = Math.max(usedTypes.size > 0 ? 2 : 0, ...features.map((one) => one.level));
  return {
    version,
    namespace,
    features,
    names: ([] as MappedName[]).concat(...features.map(({ names }) => names)),
    write: () => printXml(rootOf(project, namespace, version, level, content)),
  };
}

function repeat({ severity, code, path, message }: Diagnostic, findings: DiagnosticList): void {
  if (severity === 'info') findings.note(code, path, message);
  else findings.add(severity, code, path, message);
}

function rootOf(
  project: Project,
  { prefix, uri }: Namespace,
  version: GmlVersion,
  level: number,
  content: XmlElement[],
): XmlElement {
  const profile = Number.isFinite(level) ? version.profile : undefined;
  const about = describe(project);
  const notes = [
    profile && levelDeclaration(level, profile),
    about ? xs('documentation', {}, about) : undefined,
  ];
  const attributes = {
    'xmlns:xs': XS_URI,
    'xmlns:gml': version.uri,
    'xmlns:gmlsf': profile?.uri,
    [`xmlns:${prefix}`]: uri,
    targetNamespace: uri,
    elementFormDefault: 'qualified',
  };
  return xs('schema', attributes, [
    notes.some(Boolean) ? xs('annotation', {}, notes) : undefined,
    xs('import', { namespace: version.uri, schemaLocation: version.location }),
    profile && xs('import', { namespace: profile.uri, schemaLocation: profile.levels }),
    ...content,
  ]);
}
