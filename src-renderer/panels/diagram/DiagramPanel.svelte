<script lang="ts">
  import { SvelteFlowProvider } from '@xyflow/svelte';
  import NoTypes from '../NoTypes.svelte';
  import { doc } from '../../state/document.svelte';
  import DiagramCanvas from './DiagramCanvas.svelte';
</script>

{#if doc.types.length > 0}
  <SvelteFlowProvider><DiagramCanvas /></SvelteFlowProvider>
{:else}
  <NoTypes />
{/if}
