<script lang="ts">
  import { compareDelivery, type Delivery } from '../../../src-core/data/infer/delivery';
  import { doc } from '../../state/document.svelte';
  import TickList from '../../ui/TickList.svelte';

  interface Props {
    delivery: Delivery;
    addedFields: string[];
    onchange: (addedFields: string[]) => void;
  }

  const { delivery, addedFields, onchange }: Props = $props();
  const { differences, unread } = $derived(compareDelivery(doc.project, delivery));
</script>

<section class="note accent stack" aria-label="What changed">
  <h3>What changed</h3>
  <ul>
    {#each differences as difference, index (index)}
      <li>{difference}</li>
    {:else}
      <li>The fields that the design reads are all there.</li>
    {/each}
    <li>Your names, rules and style stay, and the new rows are checked against them.</li>
  </ul>
  {#if unread.length > 0}
    <h4>Fields to add as properties</h4>
    <TickList
      items={unread.map(({ property, isNew }) => ({
        name: property.name,
        detail: isNew ? 'new' : undefined,
      }))}
      ticked={addedFields}
      {onchange}
    />
  {/if}
</section>

<style>
  section {
    align-items: stretch;
    gap: 4px;
  }

  ul {
    padding-left: 16px;
    list-style: disc;
  }
</style>
