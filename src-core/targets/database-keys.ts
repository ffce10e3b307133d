// What a design says for databases, as the losses of a format that is none.
import { describeActions } from '../constraints/actions';
import type { DiagnosticList } from '../model/diagnostic-list';
import { pathOfKey, type ResolvedType } from '../model/resolve';
import { withNested } from './selection';

export function reportDatabaseKeys(types: readonly ResolvedType[], findings: DiagnosticList): void {
  const { format } = findings;
  for (const { path, readOnly, foreignKeys = [], properties } of types) {
    if (readOnly)
      findings.note(
        'read-only-dropped',
        `${path}/readOnly`,
        `${format} does not mark a type as read-only.`,
      );
    for (const key of foreignKeys) {
      const message = `${format} does not enforce the relation on ${key.properties.join(', ')}.`;
      findings.add('warning', 'not-enforced', `${path}/foreignKeys`, message);
    }
    for (const property of withNested(properties)) {
      if (property.defaultTo) findings.dropped(property, 'defaultTo', 'It cannot read the clock.');
      if (property.timeZone !== undefined) {
        const message = `${format} does not state whether a date-time has a time zone; each value shows it.`;
        findings.note('time-zone-dropped', pathOfKey(property, 'timeZone'), message);
      }
      if (describeActions(property.references ?? {}).length > 0) {
        const message = `${format} has no on-delete or on-update actions; they matter only to databases.`;
        findings.note('actions-dropped', pathOfKey(property, 'references'), message);
      }
    }
  }
}
