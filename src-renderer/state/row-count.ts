import type { ResolvedType } from '../../src-core/model/resolve';
import { rowChecks } from './findings.svelte';
import { sources } from './sources.svelte';

/** The rows of a type. How many its filter picks is known once they have been checked. */
export function rowCountOf(type: ResolvedType | undefined): number | undefined {
  return type?.source?.filter
    ? rowChecks.of(type)?.result?.rowCount
    : sources.reportOf(type)?.count;
}
