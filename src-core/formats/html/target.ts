import { contentsOf } from '../dictionary/entries';
import { DiagnosticList } from '../../model/diagnostic-list';
import type { Target } from '../../targets/target';
import { Page } from './page';

const FORMAT = 'The dictionary';

export const htmlTarget: Target = {
  id: 'html',
  label: 'HTML dictionary',
  description: 'One printable page with the diagram, properties, code lists and legends',
  extension: 'html',
  group: 'Documents',
  language: 'html',
  scope: 'project',
  options: [],
  plan(project, { typeName }) {
    const findings = new DiagnosticList(FORMAT);
    const contents = contentsOf(project, typeName, findings);
    if (contents.types.length > 0) {
      const message = `${FORMAT} leaves out sources, translations, viewer settings and the pictures of icons.`;
      findings.note('presentation-dropped', '', message);
    }
    return {
      names: [],
      diagnostics: findings.list(),
      write: () => new Page(project, contents, findings).print(),
    };
  },
};
