<script lang="ts">
  import { X } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import type { RowSelection } from '../../../src-core/data/profile/report';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { counted, formatCount } from '../../../src-core/util/text';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import { problems } from '../../state/problems.svelte';
  import { readingOf } from '../../state/reading';
  import { inProject } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import Filters from './Filters.svelte';
  import { PagedRows } from './paged-rows.svelte';
  import RowTable from './RowTable.svelte';

  const { type, count }: { type: ResolvedType; count: number } = $props();

  let sort = $state.raw<RowSelection['sort']>();
  let filters = $state.raw<NonNullable<RowSelection['filters']>>([]);
  let attempts = $state(0);

  const exists = (name: string | undefined): boolean =>
    name === undefined || type.properties.some((property) => property.name === name);

  const violation = $derived(
    view.violation?.featureType === type.name ? view.violation : undefined,
  );
  const problem = $derived(
    violation &&
      problems.all.find(
        (each) =>
          each.violation?.featureType === type.name &&
          each.violation.property === violation.property &&
          each.violation.rule === violation.rule &&
          each.violation.name === violation.name,
      ),
  );
  const selection: RowSelection = $derived({
    sort: exists(sort?.property) ? sort : undefined,
    filters: filters.filter((filter) => exists(filter.property)),
    violation: violation && {
      property: violation.property,
      rule: violation.rule,
      name: violation.name,
    },
  });
  const narrowed = $derived(violation !== undefined || filters.length > 0);

  const request = $derived(`${attempts} ${readingOf(type)} ${JSON.stringify(selection)}`);
  const rows = $derived(
    request ? untrack(() => new PagedRows({ ...inProject(type.name), selection })) : undefined,
  );

  $effect(() => {
    const current = rows;
    if (!current) return;
    current.need(0, 0);
    if (narrowed) {
      void current
        .rowNumbers()
        .then((found) => found && (view.markedRows = { typeName: type.name, rows: found }));
    }
    return () => {
      current.close();
      view.markedRows = undefined;
    };
  });

  // Once its rows fit, a problem no longer narrows the table.
  $effect(() => {
    if (violation && !problem) view.violation = undefined;
  });
</script>

<div class="toolbar wrap">
  <Filters {type} onchange={(changed) => (filters = changed)}>
    <span class="muted small count" role="status">
      {narrowed && rows?.total !== undefined ? `${formatCount(rows.total)} of ` : ''}{counted(
        count,
        'row',
      )}
    </span>
  </Filters>
</div>
{#if problem}
  <div class={['note small', problem.severity]}>
    <div class="grow"><ProblemLine {problem} rowsShown /></div>
    <IconButton icon={X} label="Show all rows" onclick={() => (view.violation = undefined)} />
  </div>
{/if}
{#if rows?.failure}
  <Empty title="The rows are not shown" text={rows.failure}>
    <button class="button" onclick={() => attempts++}>Try again</button>
  </Empty>
{:else if rows}
  <RowTable {type} {rows} bind:sort stressed={violation?.property} />
{/if}

<style>
  .note {
    border-radius: 0;
  }

  .count {
    flex: 1;
    text-align: right;
    white-space: nowrap;
  }
</style>
