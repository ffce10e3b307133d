<script lang="ts">
  import NoTypes from '../NoTypes.svelte';
  import { view } from '../../state/view.svelte';
  import RuleList from './RuleList.svelte';
</script>

{#if view.type}
  {#key view.type.path}<RuleList type={view.type} />{/key}
{:else}
  <NoTypes />
{/if}
