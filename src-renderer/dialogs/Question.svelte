<script lang="ts">
  import type { Closable } from '../state/dialogs.svelte';
  import Dialog from '../ui/Dialog.svelte';

  interface Props extends Closable<string> {
    title: string;
    message?: string;
    details?: string[];
    answers: string[];
    cancellable: boolean;
  }

  const { title, message, details = [], answers, cancellable, close }: Props = $props();
</script>

<Dialog {title} oncancel={close} onsubmit={() => close(answers.at(-1))}>
  {#if message}<p>{message}</p>{/if}
  {#each details as detail, index (index)}<p class="note">{detail}</p>{/each}

  {#snippet footer()}
    {#if cancellable}
      <button type="button" class="button" onclick={() => close()}>Cancel</button>
    {/if}
    {#each answers.slice(0, -1) as answer (answer)}
      <button type="button" class="button" onclick={() => close(answer)}>{answer}</button>
    {/each}
    <button class="button primary" data-first>{answers.at(-1)}</button>
  {/snippet}
</Dialog>
