<script lang="ts">
  import { Plus } from '@lucide/svelte';
  import { runCommand } from '../../flows/commands';
  import { newPropertyType } from '../../state/editing';
  import IconButton from '../../ui/IconButton.svelte';
  import Menu from '../../ui/Menu.svelte';
  import type { Line } from './lines';

  const { title }: Pick<Line & { kind: 'section' }, 'title'> = $props();

  const NEW_PROPERTY_TYPES = [
    { label: 'Code list', run: () => newPropertyType('codeList') },
    { label: 'Property type', run: () => newPropertyType('plain') },
  ];
</script>

<div class="row">
  <h2 class="eyebrow grow clip">{title}</h2>
  {#if title === 'Feature types'}
    <IconButton icon={Plus} label="Add feature type" onclick={() => runCommand('addFeatureType')} />
  {:else if title === 'Property types'}
    <Menu items={NEW_PROPERTY_TYPES} label="Add property type" class="button quiet square">
      <Plus />
    </Menu>
  {:else}
    <IconButton icon={Plus} label="Add connection" onclick={() => runCommand('addConnection')} />
  {/if}
</div>

<style>
  div {
    padding: 8px 2px 2px 8px;
  }
</style>
