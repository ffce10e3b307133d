// What the formats that hold values, and no rules about them, have to say about a design.
import type { Project, Property } from '../model/project';
import { NON_SIZE_KEYS } from '../constraints/table';
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { DiagnosticList } from '../model/diagnostic-list';
import { reportIndexes, reportNamespaces, reportPresentation } from './notes';
import { reportComputed } from '../constraints/effective';
import { withNested } from './selection';
import type { Target } from './target';
import { reportKeys, reportUnstated } from './unstated';

/** What the targets for files of features have in common. */
export const DATA_FILE = {
  group: 'Data files',
  files: true,
  takesData: true,
  takesNames: true,
  scope: 'project',
  options: [],
} satisfies Partial<Target>;

const RULES: (keyof Property)[] = ['unique', ...NON_SIZE_KEYS, 'references'];
const CHECKED = 'The rows that are exported are checked; later edits are not.';

export function reportRulesLost(
  project: Project,
  types: readonly ResolvedType[],
  findings: DiagnosticList,
  moreRules: (keyof Property)[] = [],
): void {
  for (const type of types) {
    reportKeys(type, findings, CHECKED);
    for (const property of withNested(type.properties)) {
      for (const key of [...RULES, ...moreRules, 'required' as const]) {
        const value = property[key];
        if (value !== undefined && value !== false) findings.unenforced(property, key, CHECKED);
      }
      for (const key of ['default', 'unit'] as const) {
        if (property[key] !== undefined) findings.dropped(property, key, 'It holds only values.');
      }
      if (property.geometry?.valid) findings.unenforced(property, 'geometry', CHECKED);
      reportComputed(property, findings);
    }
  }
  reportUnstated(types, findings, ['inheritance', 'sharing', 'texts', 'generated', 'nillable']);
  reportPresentation(types, findings);
  reportIndexes(types, findings);
  reportNamespaces(project, types, findings);
}

/** A loss: the values are all there, but no longer have their type. */
export function reportStoredAs(
  property: ResolvedProperty,
  form: string,
  findings: DiagnosticList,
): void {
  const kind = property.list ? 'lists' : `type ${property.type}`;
  const message = `${findings.format} has no ${kind}, so ${property.name} is written as ${form}.`;
  findings.add('warning', 'widened', property.path, message);
}

/** For a file that has no place without a type. */
export function requireTypes(types: readonly ResolvedType[], findings: DiagnosticList): void {
  if (types.length > 0) return;
  const message = `${findings.format} needs a feature type. Add one.`;
  findings.add('error', 'no-types', '/featureTypes', message);
}
