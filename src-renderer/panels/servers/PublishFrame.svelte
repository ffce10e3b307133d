<script lang="ts">
  import type { Snippet } from 'svelte';
  import JobProgress from '../../dialogs/JobProgress.svelte';

  interface Props {
    failure: string | undefined;
    ready: boolean;
    working: boolean;
    /** A publish was tried; its outcome is on show instead of the plan. */
    tried: boolean;
    onplan: () => void;
    onpublish: () => void;
    close: () => void;
    children: Snippet;
    /** What the user must agree to first. */
    consent?: Snippet;
  }

  const { failure, ready, working, tried, onplan, onpublish, close, children, consent }: Props =
    $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div class="stack sheet" role="region" aria-label={tried ? 'Outcome' : 'Plan'} tabindex="0">
  {#if failure}<p class="note error" role="alert">{failure}</p>{/if}
  {@render children()}
</div>
<footer class="dialog-footer">
  <JobProgress />
  <span class="grow">
    {#if !working && !tried}{@render consent?.()}{/if}
  </span>
  <button type="button" class="button" disabled={working} onclick={() => close()}>Close</button>
  {#if tried || failure}
    <button type="button" class="button" disabled={working} onclick={onplan}>Plan again</button>
  {:else}
    <button type="button" class="button primary" disabled={!ready || working} onclick={onpublish}>
      Publish
    </button>
  {/if}
</footer>

<style>
  .sheet {
    flex: 0 1 auto;
    gap: 6px;
    height: 270px;
    min-height: 120px;
    overflow: auto;
  }
</style>
