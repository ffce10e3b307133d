<script lang="ts">
  import {
    ClipboardPaste,
    Ellipsis,
    Plus,
    Settings2,
    TextCursorInput,
    Trash2,
  } from '@lucide/svelte';
  import { isOwn, newProperties, remove } from '../../state/editing';
  import { spell } from '../../ui/keys';
  import { view } from '../../state/view.svelte';
  import FilterBox from '../../ui/FilterBox.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import Menu from '../../ui/Menu.svelte';
  import { itemMenu, renameInBulk } from './menus';
  import { pasteFields } from './paste-fields';

  interface Props {
    item: { name: string; properties?: unknown[] };
    /** The user is done with the filter, and wants the grid. */
    onfiltered: () => void;
  }

  const { item, onfiltered }: Props = $props();
  const own = $derived(view.properties.filter(isOwn).map(({ path }) => path));

  function filter(text: string): void {
    view.selectProperties([]);
    view.propertyFilter = text;
  }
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
  <Menu items={itemMenu()} label="More for {item.name}" class="button quiet square">
    <Ellipsis />
  </Menu>
  <span class="grow"></span>
  {#if item.properties}
    <span class="filter">
      <FilterBox
        label="Filter the properties"
        bind:text={() => view.propertyFilter, filter}
        onenter={onfiltered}
      />
    </span>
    <IconButton icon={TextCursorInput} label="Rename in bulk" onclick={renameInBulk} />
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

  .filter {
    flex: 0 100 150px;
    min-width: 80px;
    margin-right: 4px;
  }

  .title {
    flex: 0 1 auto;
    min-width: 0;
    font-size: 14px;
  }
</style>
