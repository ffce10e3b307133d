<script lang="ts">
  import { ArrowDown, ArrowUp } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import type { RowSelection } from '../../../src-core/data/profile/report';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import { isNumeric } from '../../../src-core/model/value-types';
  import { formatCount } from '../../../src-core/util/text';
  import { displayText } from '../../../src-core/values/format/present';
  import { valueIn } from '../../../src-core/values/value';
  import { sources } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import type { PagedRows } from './paged-rows.svelte';

  interface Props {
    type: ResolvedType;
    rows: PagedRows;
    sort: RowSelection['sort'];
    /** The property whose rule the listed rows break. */
    stressed?: string;
  }

  let { type, rows, sort = $bindable(), stressed }: Props = $props();

  const ROW_HEIGHT = 27;
  /** Browsers cap the height of an element, so beyond this a pixel stands for more rows. */
  const MOST_PIXELS = 10_000_000;
  const NUMBER_WIDTH = 76;

  let scroller: HTMLElement;
  let height = $state(0);
  let scrollTop = $state(0);
  let position = $state(-1);

  const total = $derived(rows.total ?? 0);
  const visible = $derived(Math.max(1, Math.floor(height / ROW_HEIGHT) - 1));
  const lastFirst = $derived(Math.max(0, total - visible));
  const travel = $derived(Math.min(MOST_PIXELS, lastFirst * ROW_HEIGHT));
  const first = $derived(
    travel ? Math.min(lastFirst, Math.round((scrollTop / travel) * lastFirst)) : 0,
  );
  const widths = $derived(type.properties.map(widthOf));
  const picked = $derived(view.feature?.typeName === type.name ? view.feature.row : undefined);

  $effect(() => {
    const [from, to, current] = [first, Math.min(first + visible, Math.max(0, total - 1)), rows];
    // Not for every place that a dragged scroll bar passes.
    const timer = setTimeout(() => current.need(from, to), 30);
    return () => clearTimeout(timer);
  });

  $effect(() => {
    if (picked === undefined || untrack(() => rows.at(position)?.row) === picked || !total) return;
    void rows.positionOf(picked).then(scrollTo);
  });

  $effect(() => {
    if (stressed)
      scroller.querySelector('th.stressed')?.scrollIntoView({ inline: 'center', block: 'nearest' });
  });

  function widthOf(property: ResolvedProperty): number {
    const content =
      property.type === 'geometry' ? 22 : (sources.profileOf(type, property)?.longest ?? 11);
    const labels = (property.values ?? []).slice(0, 50).map(({ label }) => label?.length ?? 0);
    return Math.min(260, 24 + 7 * Math.max(property.name.length + 2, content, ...labels));
  }

  function scrollTo(wanted: number): void {
    position = wanted;
    if (wanted < 0 || (wanted >= first && wanted < first + visible)) return;
    const top = Math.min(lastFirst, wanted < first ? wanted : wanted - visible + 1);
    scroller.scrollTop = (top / lastFirst) * travel;
  }

  function pick(at: number): void {
    scrollTo(at);
    const row = rows.at(at)?.row;
    if (row !== undefined) view.feature = { typeName: type.name, row, by: 'table' };
  }

  function onkeydown(event: KeyboardEvent): void {
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: visible,
      PageUp: -visible,
    };
    const step = steps[event.key];
    if (!step) return;
    event.preventDefault();
    pick(Math.max(0, Math.min(total - 1, position + step)));
  }

  function cycleSort(property: string): void {
    if (sort?.property !== property) sort = { property, descending: false };
    else sort = sort.descending ? undefined : { property, descending: true };
  }
</script>

<div
  bind:this={scroller}
  bind:clientHeight={height}
  class="scroll"
  onscroll={() => (scrollTop = scroller.scrollTop)}
>
  <div style:height="{height + travel}px">
    <div class="window" style:height="{height}px">
      <table
        class="table"
        role="grid"
        tabindex="0"
        aria-label="Rows of {type.name}"
        aria-rowcount={total + 1}
        style:width="{widths.reduce((sum, width) => sum + width, NUMBER_WIDTH)}px"
        {onkeydown}
      >
        <thead>
          <tr>
            <th class="number" style:width="{NUMBER_WIDTH}px">Row</th>
            {#each type.properties as { name, path, type: valueType, values }, column (path)}
              {@const sorted = sort?.property === name ? sort : undefined}
              <th
                class:stressed={name === stressed}
                style:width="{widths[column]}px"
                aria-sort={sorted && (sorted.descending ? 'descending' : 'ascending')}
              >
                <button
                  class="row"
                  class:number={isNumeric(valueType) && !values}
                  disabled={valueType === 'geometry'}
                  title="Sort by {name}"
                  onclick={() => cycleSort(name)}
                >
                  <span class="clip">{name}</span>
                  {#if sorted?.descending}<ArrowDown />{:else if sorted}<ArrowUp />{/if}
                </button>
              </th>
            {/each}
          </tr>
        </thead>
        <tbody>
          {#each { length: Math.min(visible + 1, total - first) }, offset (offset)}
            {@const row = rows.at(first + offset)}
            <tr
              aria-rowindex={first + offset + 2}
              aria-selected={row !== undefined && row.row === picked}
              onclick={() => pick(first + offset)}
            >
              <td class="number muted">{row && formatCount(row.row + 1)}</td>
              {#each type.properties as property (property.path)}
                {@const problem =
                  row && Object.hasOwn(row.problems, property.name)
                    ? row.problems[property.name]
                    : undefined}
                {@const text = row
                  ? displayText(property, valueIn(row.values, property.name), view.locale)
                  : ''}
                <td
                  class="clip"
                  class:number={isNumeric(property.type) && !property.values}
                  class:muted={property.type === 'geometry'}
                  class:misfit={problem !== undefined || property.name === stressed}
                  title={problem ?? text}
                >
                  {text}
                </td>
              {/each}
            </tr>
          {/each}
        </tbody>
      </table>
      {#if rows.total === 0}<p class="muted">
          No rows to show. Loosen the search or filters, if there are any.
        </p>{/if}
    </div>
  </div>
</div>

<style>
  .window {
    position: sticky;
    top: 0;
    width: max-content;
    min-width: 100%;
    overflow: clip;
  }

  table {
    min-width: 100%;
    table-layout: fixed;
    font-size: 12px;
  }

  th {
    position: static;
  }

  th button {
    width: 100%;
    gap: 2px;
  }

  th button:disabled {
    opacity: 1;
  }

  .table .number {
    justify-content: flex-end;
    text-align: right;
  }

  tbody tr:hover {
    background: var(--chrome);
  }

  tbody tr[aria-selected='true'] {
    background: var(--accent-soft);
  }

  .misfit {
    background: var(--error-soft);
    color: var(--error);
  }

  p {
    padding: 16px;
  }
</style>
