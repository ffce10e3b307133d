<script lang="ts">
  import { X } from '@lucide/svelte';
  import { jobs } from '../state/jobs.svelte';
  import IconButton from '../ui/IconButton.svelte';

  const job = $derived(jobs.shown[0]);
</script>

{#if job}
  <div class="row small muted" role="status">
    <span class="clip">
      {job.label}{jobs.shown.length > 1 ? ` (+${jobs.shown.length - 1})` : ''}
    </span>
    <progress aria-label={job.label} value={job.fraction}></progress>
    <IconButton icon={X} label="Cancel" onclick={() => jobs.cancel(job.id)} />
  </div>
{/if}

<style>
  div {
    flex: none;
    max-width: 340px;
  }

  progress {
    flex: none;
    width: 90px;
  }
</style>
