<script lang="ts">
  import type { MappedName, Target } from '../../../src-core/targets/target';
  import { child, valueAt } from '../../../src-core/model/pointer';
  import TextBox from '../../form/TextBox.svelte';
  import { writeKey } from '../../form/write';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';

  const { names, target }: { names: MappedName[]; target: Target } = $props();

  const key = $derived(child('targetNames', target.id));
  const shown = $derived(names.filter(({ featureType }) => featureType === view.type?.name));
</script>

{#if shown.length === 0}
  <Empty
    title="No names for {view.type?.name}"
    text="Select another type to see what it is called in {target.label}."
  />
{:else}
  <div class="scroll">
    <table class="table small">
      <thead>
        <tr>
          <th>In the design</th><th>In {target.label}</th><th>
            <span class="unseen">Origin</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {#each shown as { path, featureType, property, targetName }, index (index)}
          {@const name = property ?? featureType}
          {@const chosen = valueAt(doc.project, `${path}/${key}`) !== undefined}
          <tr>
            <td class="clip" class:type={property === undefined}>{name}</td>
            <td class="name">
              <TextBox
                class="mono"
                aria-label="{name} in {target.label}"
                text={targetName}
                disabled={!target.takesNames}
                oncommit={(text) => writeKey([path], key, text.trim() || undefined)}
              />
            </td>
            <td class="origin">
              {#if chosen}
                <button class="button tiny" onclick={() => writeKey([path], key, undefined)}>
                  Automatic name
                </button>
              {:else if targetName !== name}
                <span class="badge">renamed</span>
              {/if}
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
{/if}

<style>
  table {
    table-layout: fixed;
  }

  th:last-child {
    width: 130px;
  }

  td.name {
    padding: 0;
  }

  td.origin {
    text-align: right;
  }

  .type {
    font-weight: 600;
  }
</style>
