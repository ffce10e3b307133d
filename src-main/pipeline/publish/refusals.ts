import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { findType } from '../../../src-core/model/resolve';
import type { PublishOrder, PublishPlan } from '../../../src-core/api/publishing';
import { counted } from '../../../src-core/util/text';

/** Why a plan may not run, besides the errors that it has. */
export function refusalsOf(plan: PublishPlan, order: PublishOrder): Diagnostic[] {
  const refusals: Diagnostic[] = [];
  const refuse = (code: string, message: string, typeName = ''): void => {
    const path = findType(order.project, typeName)?.path ?? '';
    refusals.push({ code, severity: 'error', message, path });
  };
  if (order.fingerprint !== undefined && order.fingerprint !== plan.fingerprint) {
    refuse('plan-changed', 'The database has changed since the plan was made. Plan again.');
  }
  for (const { featureType, message, offendingRows } of plan.steps) {
    if (!offendingRows) continue;
    const rows = counted(offendingRows, 'row on the server does', 'rows on the server do');
    refuse(
      'rows-do-not-fit',
      `${rows} not fit this step: ${message} Correct them, or loosen the design.`,
      featureType,
    );
  }
  const filled = plan.tables.filter(({ hasRows, hasSource }) => hasRows && hasSource);
  const names = filled.map(({ table }) => table).join(', ');
  if (plan.needsMode) {
    refuse(
      'needs-mode',
      `There are rows already in ${names}. Choose to append, replace or update.`,
    );
  }
  if (plan.losesData && !order.allowDataLoss) {
    const losses = plan.steps.flatMap(({ risk, message }) =>
      risk === 'destructive' ? message : [],
    );
    for (const { table, deletedRows } of order.withData && order.mode === 'replace' ? filled : []) {
      const deleting = deletedRows === undefined ? '' : `, deleting ${counted(deletedRows, 'row')}`;
      losses.push(`Replaces the rows of ${table}${deleting}.`);
    }
    refuse('needs-consent', `This loses data, and needs your consent. ${losses.join(' ')}`);
  }
  return refusals;
}
