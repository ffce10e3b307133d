<script lang="ts">
  import { attempt } from '../dialogs/ask';
  import { dialogs } from '../state/dialogs.svelte';
  import { openDropped } from '../flows/dropping';
  import { firstPreview } from '../state/first-preview.svelte';
  import { importText } from '../flows/importing';

  let hovering = $state(false);

  /** Claims files in the capture phase, before an editor or the browser acts on them. */
  function claim(event: DragEvent): DataTransfer | undefined {
    if (!event.dataTransfer?.types.includes('Files')) return undefined;
    firstPreview.prepare();
    event.preventDefault();
    event.stopPropagation();
    return dialogs.stack.length === 0 ? event.dataTransfer : undefined;
  }

  function drop(event: DragEvent): void {
    hovering = false;
    const transfer = claim(event);
    if (transfer) void attempt(() => openDropped(transfer));
  }

  /** Pasting outside a field imports what is on the clipboard. */
  function paste(event: ClipboardEvent): void {
    const { clipboardData, defaultPrevented, target } = event;
    const inField = target instanceof Element && target.closest('input, textarea, .monaco-editor');
    if (!clipboardData || defaultPrevented || inField || dialogs.stack.length > 0) return;
    const text = clipboardData.getData('text/plain');
    if (text.trim()) void attempt(() => importText(text));
    else if (clipboardData.files.length > 0) void attempt(() => openDropped(clipboardData));
  }
</script>

<svelte:window
  ondragovercapture={(event) => (hovering = claim(event) !== undefined)}
  ondragleave={(event) => (hovering &&= event.relatedTarget !== null)}
  ondropcapture={drop}
  onpaste={paste}
/>

{#if hovering}
  <div class="overlay"><p class="floating">Drop to import</p></div>
{/if}

<style>
  .overlay {
    position: fixed;
    z-index: 50;
    inset: 8px;
    display: grid;
    place-items: center;
    border: 2px dashed var(--accent);
    border-radius: 12px;
    background: color-mix(in srgb, var(--accent) 12%, transparent);
    pointer-events: none;
  }

  p {
    padding: 12px 20px;
    font-size: 15px;
    font-weight: 600;
  }
</style>
