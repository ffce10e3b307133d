<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    width?: number;
    /** No heading or padding, and near the top: for a search box. */
    bare?: boolean;
    /** Escape does not close it. */
    locked?: boolean;
    oncancel: () => void;
    onsubmit?: () => void;
    children: Snippet;
    footer?: Snippet;
  }

  const {
    title,
    width = 460,
    bare,
    locked,
    oncancel,
    onsubmit,
    children,
    footer,
  }: Props = $props();

  function showModal(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    dialog.showModal();
    dialog.querySelector<HTMLElement>('[data-first]')?.focus();
    return () => {
      dialog.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onsubmit?.();
  }
</script>

<dialog
  class="floating"
  class:bare
  aria-label={title}
  style:width="{width}px"
  oncancel={() => oncancel()}
  onkeydown={(event) => locked && event.key === 'Escape' && event.preventDefault()}
  onpointerdown={(event) => bare && event.target === event.currentTarget && oncancel()}
  {@attach showModal}
>
  <form onsubmit={submit} novalidate>
    {#if !bare}<h2>{title}</h2>{/if}
    <div class="body stack">{@render children()}</div>
    {#if footer}<footer class="dialog-footer">{@render footer()}</footer>{/if}
  </form>
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 48px);
    max-height: none;
    padding: 0;
    border-radius: 10px;
  }

  dialog::backdrop {
    background: #0b101566;
  }

  dialog.bare {
    margin-top: 12vh;
  }

  form {
    display: flex;
    flex-direction: column;
    max-height: calc(100vh - 64px);
  }

  h2 {
    padding: 16px 18px 6px;
    font-size: 15px;
    overflow-wrap: anywhere;
  }

  .body {
    position: relative;
    min-height: 0;
    padding: 4px 18px 16px;
    overflow: auto;
  }

  .bare .body {
    gap: 0;
    padding: 0;
  }

  form :global(.dialog-footer) {
    display: flex;
    flex: none;
    align-items: center;
    justify-content: flex-end;
    gap: 8px;
    padding: 10px 18px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
  }

  /* A part of the dialog that brings its own buttons. */
  .body > :global(.dialog-footer) {
    position: sticky;
    bottom: -16px;
    margin: 6px -18px -16px;
  }
</style>
