<script lang="ts">
  import { Database, FileBox, Globe, type LucideIcon } from '@lucide/svelte';
  import { tick } from 'svelte';
  import { SvelteSet } from 'svelte/reactivity';
  import { parentOf } from '../../../src-core/model/pointer';
  import { attempt } from '../../dialogs/ask';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';
  import ContextMenu from '../../ui/ContextMenu.svelte';
  import FilterBox from '../../ui/FilterBox.svelte';
  import { arrowStep } from '../../ui/focus';
  import { hasCommandKey } from '../../ui/keys';
  import VirtualList from '../../ui/VirtualList.svelte';
  import { handleItemKey } from '../properties/item-keys';
  import { itemMenu } from '../properties/menus';
  import { editConnection, kindOf } from '../servers/connections';
  import { linesOf, type Item } from './lines';
  import SectionHeading from './SectionHeading.svelte';
  import SidebarItem from './SidebarItem.svelte';

  const ICONS: Record<string, LucideIcon> = { geopackage: FileBox, geoserver: Globe };
  const FEWEST_TO_FILTER = 9;

  let nav: HTMLElement;
  let menu: ContextMenu;
  let filter = $state('');
  /** Where a range of selected items starts. */
  let anchor = '';
  const closed = new SvelteSet<string>();

  const lines = $derived(linesOf(filter, closed));
  const items = $derived(lines.flatMap((line) => (line.kind === 'item' ? line.item : [])));
  const current = $derived(
    lines.findIndex((line) => line.kind === 'item' && line.item.path === view.itemPath),
  );
  const selected = $derived(view.items.map(({ path }) => path));
  const isSelected = $derived(new Set(selected));

  /** Feature types and property types are never selected together. */
  function select({ path }: Item, beside: string[] = []): void {
    view.selectItem(
      path,
      beside.filter((other) => parentOf(other) === parentOf(path)),
    );
  }

  function pick(item: Item, event: MouseEvent | KeyboardEvent): void {
    if (event.shiftKey) {
      if (!isSelected.has(anchor)) anchor = view.itemPath ?? '';
      const ends = [anchor, item.path].map((end) => items.findIndex(({ path }) => path === end));
      const range = items.slice(Math.max(0, Math.min(...ends)), Math.max(...ends) + 1);
      return select(item, pathsOf(range));
    }
    anchor = item.path;
    if (!hasCommandKey(event)) return select(item);
    const others = view.items.filter((other) => other !== item);
    select(isSelected.has(item.path) ? (others[0] ?? item) : item, pathsOf(others));
  }

  const pathsOf = (some: Item[]): string[] => some.map(({ path }) => path);

  async function focusCurrent(): Promise<void> {
    await tick();
    if (!view.naming) nav.querySelector<HTMLElement>('[aria-current]')?.focus();
  }

  function onkeydown(event: KeyboardEvent, item: Item): void {
    const next = items[items.indexOf(item) + arrowStep(event, 'vertical')] ?? item;
    if (handleItemKey(event, isSelected.has(item.path) ? selected : [item.path])) {
      void focusCurrent();
    } else if (hasCommandKey(event) && event.key.toLowerCase() === 'a') {
      event.preventDefault();
      select(item, pathsOf(items));
    } else if (next !== item) {
      event.preventDefault();
      pick(next, event);
      void focusCurrent();
    }
  }

  function enter(): void {
    if (items[0]) select(items[0]);
    void focusCurrent();
  }

  function showMenu(event: MouseEvent, subjects: Item[]): void {
    const isKept = subjects.length === 1 && isSelected.has(subjects[0]!.path);
    if (!isKept) select(subjects[0]!, pathsOf(subjects));
    if (!doc.halfTyped) menu.show(event, itemMenu());
  }
</script>

<nav bind:this={nav} class="panel" aria-label="Types" data-region>
  {#if filter || doc.types.length + doc.propertyTypes.length >= FEWEST_TO_FILTER}
    <div class="filter">
      <FilterBox label="Filter the types" bind:text={filter} onenter={enter} />
    </div>
  {/if}
  <VirtualList items={lines} label="Types and connections" height={26} {current}>
    {#snippet row(line, index)}
      {#if line.kind === 'item'}
        <SidebarItem
          item={line.item}
          group={line.group}
          selected={isSelected.has(line.item.path)}
          tabindex={current < 0 || index === current ? 0 : -1}
          onclick={(event) => pick(line.item, event)}
          onkeydown={(event) => onkeydown(event, line.item)}
          oncontextmenu={(event) => showMenu(event, [line.item])}
        />
      {:else if line.kind === 'group'}
        <button
          class="list-item disclosure"
          aria-expanded={line.open}
          onclick={() => closed.delete(line.id) || closed.add(line.id)}
          oncontextmenu={(event) => showMenu(event, line.items)}
        >
          <span class="grow clip">{line.name}</span>
          <span class="muted count">{line.items.length}</span>
        </button>
      {:else if line.kind === 'section'}
        <SectionHeading title={line.title} />
      {:else if line.kind === 'hint'}
        <p class="muted small">{line.text}</p>
      {:else}
        {@const Icon = ICONS[kindOf(line.connection)] ?? Database}
        <button
          class="list-item"
          title={line.connection.url ?? line.connection.path}
          onclick={() => attempt(() => editConnection(line.index))}
        >
          <Icon class="muted" /><span class="clip">{line.connection.name}</span>
        </button>
      {/if}
    {/snippet}
  </VirtualList>
  <ContextMenu bind:this={menu} />
</nav>

<style>
  nav {
    background: var(--chrome);
  }

  nav > :global(.scroll) {
    padding: 0 6px;
  }

  nav :global(li .list-item) {
    min-height: 26px;
    outline-offset: -2px;
  }

  .filter {
    padding: 6px 8px 0;
  }

  .disclosure {
    gap: 7px;
    font-weight: 550;
  }

  .count {
    font-size: 11px;
    font-weight: 400;
  }

  p {
    padding: 2px 8px;
  }
</style>
