<script lang="ts">
  import NoTypes from '../NoTypes.svelte';
  import { view } from '../../state/view.svelte';
  import { choice } from './choice.svelte';
  import Matrix from './Matrix.svelte';
  import Output from './Output.svelte';
</script>

{#if !view.type}
  <NoTypes />
{:else if choice.comparing}
  <Matrix />
{:else}
  <Output type={view.type} />
{/if}
