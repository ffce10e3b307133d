// A design does not hold the query of a view, so a publish cannot change one.
import { compareTypes } from '../../../src-core/compare';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { ResolvedType } from '../../../src-core/model/resolve';

/** Says what the type has that its view will not get. `view` is the view as an import reads it. */
export function unpublishedEdits(view: ResolvedType, type: ResolvedType): Diagnostic[] {
  const { name, description, properties } = view;
  const [compared] = compareTypes([{ ...type, name, description, properties }], [type]);
  const edits = compared!.differences.map(({ message }) => message);
  if (edits.length === 0) return [];
  const message =
    `${name} is a view, so what differs in its type is not published: ${edits.join(' ')} ` +
    'A view follows its query and the tables that it reads. Import it again to match it.';
  return [{ code: 'view-kept', severity: 'warning', message, path: type.path }];
}
