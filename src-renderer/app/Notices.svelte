<script lang="ts">
  import { X } from '@lucide/svelte';
  import { notices } from '../state/notices.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import SeverityIcon from '../ui/SeverityIcon.svelte';
</script>

<div class="notices stack" aria-live="polite">
  {#each notices.list as notice (notice.id)}
    <div class="floating row" role={notice.kind === 'error' ? 'alert' : 'status'}>
      <SeverityIcon severity={notice.kind} />
      <span class="grow">{notice.message}</span>
      {#if notice.undo}<button class="button tiny" onclick={notice.undo}>Undo it</button>{/if}
      <IconButton icon={X} label="Dismiss" onclick={() => notices.dismiss(notice.id)} />
    </div>
  {/each}
</div>

<style>
  .notices {
    position: fixed;
    z-index: 40;
    right: 14px;
    bottom: 44px;
    max-width: 440px;
  }

  .floating {
    gap: 8px;
    padding: 7px 6px 7px 12px;
    overflow-wrap: anywhere;
  }
</style>
