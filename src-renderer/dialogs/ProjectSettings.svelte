<script lang="ts">
  import NamespaceFields from '../form/NamespaceFields.svelte';
  import Settings from '../form/Settings.svelte';
  import type { Spec } from '../form/spec';
  import type { Closable } from '../state/dialogs.svelte';
  import Dialog from '../ui/Dialog.svelte';

  const { close }: Closable<void> = $props();

  const SPECS: Spec[] = [
    { key: 'name', label: 'Name', kind: 'text', required: true },
    { key: 'title', label: 'Title', kind: 'text', span: 'double' },
    { key: 'description', label: 'Description', kind: 'area', span: 'full' },
    {
      key: 'locales',
      label: 'Translated into',
      kind: 'words',
      span: 'full',
      placeholder: 'Language codes, such as nl, de',
    },
  ];
</script>

<Dialog title="Project settings" width={540} oncancel={close}>
  <div class="fields">
    <Settings owners={['']} specs={SPECS} />
    <NamespaceFields owner="" />
  </div>

  {#snippet footer()}
    <button type="button" class="button primary" onclick={() => close()}>Done</button>
  {/snippet}
</Dialog>
