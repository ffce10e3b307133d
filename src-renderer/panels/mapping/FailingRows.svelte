<script lang="ts">
  import { ChevronLeft, ChevronRight } from '@lucide/svelte';
  import type { FailingRows } from '../../../src-core/data/table/failing-rows';
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { counted, formatCount } from '../../../src-core/util/text';
  import { attempt } from '../../dialogs/ask';
  import TextBox from '../../form/TextBox.svelte';
  import { writeKey } from '../../form/write';
  import type { Asked } from '../../state/asked.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { inProject } from '../../state/sources.svelte';
  import Empty from '../../ui/Empty.svelte';
  import IconButton from '../../ui/IconButton.svelte';

  interface Props {
    type: ResolvedType;
    failing: Asked<FailingRows>;
    pageRows: number;
    offset: number;
  }

  let { type, failing, pageRows, offset = $bindable() }: Props = $props();

  /** Each correction waits for the one before, whose result it adds to. */
  let queue = Promise.resolve();

  function correct(row: number, field: string, text: string): void {
    const save = async (): Promise<void> => {
      const input = { ...inProject(type.name), row, field, value: text || undefined };
      const corrections = await jobs.run('correctCell', input, { label: 'Correcting' });
      writeKey([child(type.path, 'source')], 'corrections', corrections);
    };
    queue = queue.then(() => attempt(save));
  }
</script>

{#if failing.failure}
  <Empty title="The rows were not checked" text={failing.failure} />
{:else if !failing.value}
  <Empty title="Checking the rows…" text="Those that do not fit appear here." />
{:else if failing.value.total === 0}
  <Empty title="Every row fits" text="No row breaks a constraint or a rule of {type.name}." />
{:else}
  {@const { total, fields, rows } = failing.value}
  <div class="scroll grow">
    <table class="table" aria-label="Failing rows">
      <thead>
        <tr>
          <th>Row</th>
          <th>Why it fails</th>
          {#each fields as field (field)}<th>{field}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each rows as { row, reasons, cells, blamed } (row)}
          <tr>
            <td class="muted">{row + 1}</td>
            <td class="reasons small">
              {#each reasons as reason, index (index)}<p>{reason}</p>{/each}
            </td>
            {#each fields as field, at (field)}
              <td class="cell" class:blamed={blamed.includes(field)}>
                <TextBox
                  aria-label="{field} of row {row + 1}"
                  title={String(cells[at] ?? '')}
                  text={String(cells[at] ?? '')}
                  oncommit={(text) => correct(row, field, text)}
                />
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  <div class="row foot small muted">
    <span class="grow">
      Type in a cell to correct it. The project keeps the correction, and the source stays as it is.
    </span>
    {#if total > pageRows}
      {formatCount(offset + 1)} to {formatCount(offset + rows.length)} of
    {/if}
    {counted(total, 'failing row')}
    {#if total > pageRows}
      <IconButton
        icon={ChevronLeft}
        label="Earlier rows"
        disabled={offset === 0}
        onclick={() => (offset -= pageRows)}
      />
      <IconButton
        icon={ChevronRight}
        label="Later rows"
        disabled={offset + pageRows >= total}
        onclick={() => (offset += pageRows)}
      />
    {/if}
  </div>
{/if}

<style>
  .reasons {
    min-width: 270px;
    padding-block: 3px;
    white-space: normal;
  }

  .reasons p::first-letter {
    text-transform: uppercase;
  }

  .cell {
    min-width: 96px;
    padding: 0 1px;
  }

  .blamed {
    background: var(--error-soft);
  }

  .foot {
    flex: none;
    min-height: 32px;
    padding: 0 10px;
    border-top: 1px solid var(--line);
  }
</style>
