<script lang="ts">
  import { ArrowLeft, Check, FolderDown } from '@lucide/svelte';
  import { lossesIn } from '../../../src-core/formats/compatibility';
  import type { Target } from '../../../src-core/targets/target';
  import { hasErrors, type Diagnostic } from '../../../src-core/model/diagnostic';
  import { isWithin } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { counted } from '../../../src-core/util/text';
  import { writeKey } from '../../form/write';
  import { attempt } from '../../dialogs/ask';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';
  import { choice } from './choice.svelte';
  import { GROUPED_TARGETS } from './groups';
  import { exportAll } from './run-export';

  const MOST_IN_TOOLTIP = 8;

  /** Filled one format at a time, so that a large design does not freeze the window. */
  let losses = $state.raw<Diagnostic[][]>([]);

  const marked = $derived(doc.project.targets ?? []);
  const wanted = $derived(
    GROUPED_TARGETS.filter(({ id }) => marked.length === 0 || marked.includes(id)),
  );
  const types = $derived(doc.types.filter((type) => !type.abstract));

  $effect(() => {
    const { project } = doc;
    const next = (index: number): void => {
      const target = GROUPED_TARGETS[index];
      if (!target) return;
      losses = losses.toSpliced(index, 1, lossesIn(project, target));
      timer = setTimeout(next, 0, index + 1);
    };
    let timer = setTimeout(next, 0, 0);
    return () => clearTimeout(timer);
  });

  function lossesOf(type: ResolvedType, all: Diagnostic[]): Diagnostic[] {
    const places = [
      type.path,
      ...type.properties.flatMap(({ path, sharedPath }) => [path, sharedPath ?? path]),
    ];
    return all.filter(({ path }) => places.some((place) => isWithin(path, place)));
  }

  function open(target: Target, type?: ResolvedType): void {
    if (type) view.selectItem(type.path);
    Object.assign(choice, {
      targetId: target.id,
      onlySelected: type !== undefined,
      comparing: false,
    });
  }

  function mark({ id }: Target, on: boolean): void {
    writeKey([''], 'targets', on ? [...marked, id] : marked.filter((other) => other !== id));
  }
</script>

{#snippet cell(target: Target, found: Diagnostic[] | undefined, type?: ResolvedType)}
  <td class="count">
    {#if found}
      <button
        aria-label="{type?.name ?? 'All types'} in {target.label}: {counted(
          found.length,
          'loss',
          'losses',
        )}"
        title={found
          .slice(0, MOST_IN_TOOLTIP)
          .map(({ message }) => message)
          .join('\n') || 'Nothing is lost'}
        onclick={() => open(target, type)}
      >
        {#if found.length > 0}
          <span class={['badge', hasErrors(found) ? 'error' : 'warning']}>{found.length}</span>
        {:else}
          <Check color="var(--accent)" />
        {/if}
      </button>
    {/if}
  </td>
{/snippet}

<div class="toolbar">
  <button class="button quiet" onclick={() => (choice.comparing = false)}>
    <ArrowLeft /> One format
  </button>
  <span class="grow"></span>
  <label class="row data">
    <input type="checkbox" bind:checked={choice.withData} /> With the data
  </label>
  <button
    class="button primary"
    disabled={hasErrors(doc.diagnostics)}
    onclick={() => attempt(() => exportAll(wanted, choice.withData))}
  >
    <FolderDown /> Export all {wanted.length}{marked.length > 0 ? ' marked' : ''}…
  </button>
</div>
<p class="note small muted">
  The number of losses in each format. Tick the formats that this project is meant for: their losses
  then show while you edit.
</p>
<div class="scroll">
  <table class="table" aria-label="Losses by format and type">
    <thead>
      <tr>
        <th class="format">Format</th>
        <th class="count">All</th>
        {#each types as type (type.path)}<th class="count clip" title={type.name}>
            {type.name}
          </th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each GROUPED_TARGETS as target, index (target.id)}
        {@const found = losses[index]}
        {#if target.group !== GROUPED_TARGETS[index - 1]?.group}
          <tr>
            <td class="format eyebrow">{target.group}</td><td colspan={types.length + 1}></td>
          </tr>
        {/if}
        <tr class:marked={marked.includes(target.id)}>
          <td class="format">
            <label class="row" title={target.caveat ?? target.description}>
              <input
                type="checkbox"
                bind:checked={() => marked.includes(target.id), (on) => mark(target, on)}
              />
              {target.label}
            </label>
          </td>
          {@render cell(target, found)}
          {#each types as type (type.path)}{@render cell(
              target,
              found && lossesOf(type, found),
              type,
            )}{/each}
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  .note {
    border-bottom: 1px solid var(--line);
    border-radius: 0;
    color: var(--muted);
  }

  .data {
    margin-right: 6px;
  }

  .table .format {
    position: sticky;
    left: 0;
    width: 1%;
    padding-left: 12px;
    background: var(--surface);
  }

  .table th.format {
    z-index: 2;
  }

  .table .count {
    min-width: 44px;
    max-width: 84px;
    padding: 0 4px;
    text-align: center;
  }

  .count button {
    display: flex;
    align-items: center;
    justify-content: center;
    width: 100%;
    height: 24px;
    border-radius: var(--radius);
  }

  .count button:hover {
    background: var(--hover);
  }

  .table .marked td {
    background: var(--accent-soft);
  }
</style>
