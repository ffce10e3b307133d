import { DiagnosticList } from '../../model/diagnostic-list';
import { TypeGraph } from '../../targets/selection';
import type { Target } from '../../targets/target';
import { planSchema } from './schema';
import { GML_OPTION } from './versions';

export const xsdTarget: Target = {
  id: 'xsd',
  label: 'XSD',
  description: 'An XML schema for GML 2, 3.1.1 or 3.2',
  extension: 'xsd',
  group: 'Schemas',
  language: 'xml',
  takesNames: true,
  scope: 'project',
  options: [GML_OPTION],
  plan(project, request) {
    const findings = new DiagnosticList('XSD');
    const graph = new TypeGraph(project);
    const types = graph.select(request.typeName, findings, (type) => [
      graph.supertypeOf(type),
      ...graph.referencedBy(type),
    ]);
    const { names, write } = planSchema(project, request, { graph, types }, findings);
    return { names, diagnostics: findings.list(), write };
  },
};
