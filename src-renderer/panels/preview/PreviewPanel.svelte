<script lang="ts">
  import NoTypes from '../NoTypes.svelte';
  import { view } from '../../state/view.svelte';
  import TryIt from './TryIt.svelte';
</script>

{#if view.type}
  {#key view.type.path}<TryIt type={view.type} />{/key}
{:else}
  <NoTypes />
{/if}
