<script lang="ts">
  import { Trash2 } from '@lucide/svelte';
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { writeKey } from '../../form/write';
  import { problems } from '../../state/problems.svelte';
  import Empty from '../../ui/Empty.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import ProblemLine from '../problems/ProblemLine.svelte';

  const { type }: { type: ResolvedType } = $props();

  const path = $derived(child(type.path, 'source'));
  const corrections = $derived(type.source?.corrections ?? []);
  const outdated = $derived(
    problems.within(path).filter(({ code }) => code === 'outdated-correction'),
  );

  function remove(index: number): void {
    writeKey(
      [path],
      'corrections',
      corrections.filter((_, at) => at !== index),
    );
  }
</script>

{#if corrections.length === 0}
  <Empty title="No cell is corrected" text="Under Failing rows, type in a cell to correct it." />
{:else}
  <div class="scroll grow">
    {#each outdated as problem, index (index)}
      <div class="note warning small"><ProblemLine {problem} /></div>
    {/each}
    <table class="table" aria-label="Corrections">
      <thead>
        <tr>
          <th>Row</th><th>Field</th><th>In the source</th><th>Read as</th>
          <th><span class="unseen">Remove</span></th>
        </tr>
      </thead>
      <tbody>
        {#each corrections as { key, field, was, value }, index (index)}
          {@const row = Object.entries(key)
            .map(([name, one]) => `${name} ${one}`)
            .join(', ')}
          <tr>
            <td class="clip" title={row}>{row}</td>
            <td>{field}</td>
            <td class="clip muted">{was ?? 'empty'}</td>
            <td class="clip">{value ?? 'empty'}</td>
            <td class="remove">
              <IconButton
                icon={Trash2}
                label="Remove the correction of {field} in {row}"
                onclick={() => remove(index)}
              />
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
{/if}

<style>
  .clip {
    max-width: 260px;
  }

  .remove {
    width: 40px;
  }

  .note {
    border-radius: 0;
  }
</style>
