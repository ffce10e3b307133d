import type { Project } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import { serializeProject } from '../../model/file/serialize';
import { DiagnosticList } from '../../model/diagnostic-list';
import { TypeGraph, withNested } from '../../targets/selection';
import type { Target } from '../../targets/target';

export const jsonTarget: Target = {
  id: 'json',
  label: 'Project JSON',
  description: 'The project file itself',
  extension: 'ftype.json',
  group: 'Schemas',
  language: 'json',
  scope: 'project',
  options: [],
  plan(project, { typeName }) {
    const findings = new DiagnosticList('Project JSON');
    const graph = new TypeGraph(project);
    const types = graph.select(typeName, findings, (type) => [
      graph.find(type.extends),
      ...graph.referencedBy(type),
    ]);
    return {
      names: [],
      diagnostics: findings.list(),
      write: () => serializeProject(typeName === undefined ? project : partOf(project, types)),
    };
  },
};

/** The project with only these types and the shared property types that they use. */
function partOf(project: Project, types: ResolvedType[]): Project {
  const used = new Set(
    types.flatMap((type) => withNested(type.properties).map(({ propertyType }) => propertyType)),
  );
  const propertyTypes = project.propertyTypes?.filter(({ name }) => used.has(name));
  return {
    ...project,
    propertyTypes: propertyTypes?.length ? propertyTypes : undefined,
    featureTypes: types.map(({ declared }) => declared),
  };
}
