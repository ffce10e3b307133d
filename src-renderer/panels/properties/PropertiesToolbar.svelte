<script lang="ts">
  import {
    ArrowDown,
    ArrowUp,
    ClipboardPaste,
    Copy,
    Ellipsis,
    Plus,
    Settings2,
    Trash2,
  } from '@lucide/svelte';
  import type { Pointer } from '../../../src-core/model/pointer';
  import DeriveDialog from '../../dialogs/DeriveDialog.svelte';
  import { dialogs } from '../../state/dialogs.svelte';
  import { doc } from '../../state/document.svelte';
  import { duplicate, indexOf, isOwn, moveBy, newProperties, remove } from '../../state/editing';
  import { spell } from '../../ui/keys';
  import { view } from '../../state/view.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import Menu, { type MenuItem } from '../../ui/Menu.svelte';
  import { pasteFields } from './paste-fields';

  const { item }: { item: { name: string; path: Pointer; properties?: unknown[] } } = $props();

  const type = $derived(view.propertyType ? undefined : view.type);
  const own = $derived(view.properties.filter(isOwn).map(({ path }) => path));
  const only = $derived(own.length === 1 ? own[0] : undefined);
  const siblings = $derived((type ? doc.types : doc.propertyTypes).length);

  const items: MenuItem[] = $derived([
    { label: `Duplicate ${item.name}`, run: () => duplicate(item.path) },
    ...(type
      ? [{ label: 'Derive a type from it…', run: () => dialogs.show(DeriveDialog, { type }) }]
      : []),
    {
      label: 'Move up',
      run: () => moveBy(item.path, -1),
      disabled: indexOf(item.path) === 0,
      separated: true,
    },
    {
      label: 'Move down',
      run: () => moveBy(item.path, 1),
      disabled: indexOf(item.path) === siblings - 1,
    },
    { label: `Delete ${item.name}`, run: () => remove([item.path]), separated: true },
  ]);
</script>

<div class="toolbar">
  <button
    class="button quiet title"
    title="Show the settings of {item.name}"
    onclick={() => view.selectProperties([])}
  >
    <h2 class="clip">{item.name}</h2>
    <Settings2 class="muted" />
  </button>
  <Menu {items} label="More for {item.name}" class="button quiet square"><Ellipsis /></Menu>
  <span class="grow"></span>
  {#if item.properties}
    <IconButton
      icon={ArrowUp}
      label="Move property up"
      shortcut={spell('Alt+↑')}
      disabled={!only}
      onclick={() => only && moveBy(only, -1)}
    />
    <IconButton
      icon={ArrowDown}
      label="Move property down"
      shortcut={spell('Alt+↓')}
      disabled={!only}
      onclick={() => only && moveBy(only, 1)}
    />
    <IconButton
      icon={Copy}
      label="Duplicate property"
      shortcut={spell('CmdOrCtrl+D')}
      disabled={!only}
      onclick={() => only && duplicate(only)}
    />
    <IconButton
      icon={Trash2}
      label="Delete property"
      shortcut="Delete"
      disabled={own.length === 0}
      onclick={() => remove(own)}
    />
    <IconButton
      icon={ClipboardPaste}
      label="Paste fields from a spreadsheet"
      onclick={() => pasteFields()}
    />
    <button class="button" title={spell('CmdOrCtrl+Enter')} onclick={() => newProperties()}>
      <Plus /> Add property
    </button>
  {/if}
</div>

<style>
  .toolbar {
    gap: 3px;
    padding-left: 4px;
  }

  .title {
    flex: 0 1 auto;
    min-width: 0;
    font-size: 14px;
  }
</style>
