<script lang="ts">
  import { tick, untrack } from 'svelte';
  import { parentOf } from '../../../src-core/model/pointer';
  import { matcherOf } from '../../../src-core/util/matcher';
  import ContextMenu from '../../ui/ContextMenu.svelte';
  import { commitFocusedField } from '../../ui/focus';
  import { indexOf, isOwn, moveTo, newProperties } from '../../state/editing';
  import { hasCommandKey } from '../../ui/keys';
  import { VirtualRows } from '../../ui/virtual-rows.svelte';
  import { view } from '../../state/view.svelte';
  import { focusCell, isEditingText, moveFor, startEditing } from './cells';
  import { handleItemKey } from './item-keys';
  import { propertyMenu } from './menus';
  import { pasteFields } from './paste-fields';
  import PropertyRow from './PropertyRow.svelte';

  /** Runs a change of the selection that the inspector may follow a moment later. */
  const { moveAhead }: { moveAhead: (move: () => void) => void } = $props();

  const ROW_HEIGHT = 27;
  const virtual = new VirtualRows(ROW_HEIGHT, ROW_HEIGHT);

  let table: HTMLTableElement;
  let menu: ContextMenu;
  let refusal = $state<string>();
  let dragged = $state<number>();
  let dropTarget = $state<number>();
  /** The end of the selection that moves. */
  let cursorPath = $state('');
  /** The end that stays. */
  let anchorPath = '';

  const type = $derived(view.propertyType ? undefined : view.type);
  const profiled = $derived(type?.source !== undefined);
  const columns = $derived(profiled ? 8 : 6);
  // A selected property stays, so that it does not vanish as it is added or renamed.
  const lines = $derived.by(() => {
    if (view.propertyFilter === '') return view.lines;
    const matches = matcherOf(view.propertyFilter);
    return view.lines.filter(
      ({ property: p }) => view.isSelected(p) || matches(p.name, p.title, p.propertyType ?? p.type),
    );
  });
  const cursor = $derived(
    lineAt(
      view.properties.some(({ path }) => path === cursorPath)
        ? cursorPath
        : view.properties[0]?.path,
    ),
  );
  const drawn = $derived(virtual.draw(lines.length, Math.max(0, cursor)));
  const rows = $derived(
    drawn.rows.map((row) => {
      const { property, depth } = lines[row.index]!;
      // The members of a shared type have one path wherever they are nested.
      return { ...row, property, depth, key: `${property.path} ${depth > 0 ? row.index : ''}` };
    }),
  );

  $effect(() => {
    const line = cursor;
    untrack(() => virtual.reveal(line));
  });

  const pathAt = (line: number | undefined): string => lines[line ?? -1]?.property.path ?? '';
  const pathsOf = (some: typeof lines): string[] => some.map(({ property }) => property.path);

  function lineAt(path: string | undefined): number {
    return lines.findIndex(({ property }) => property.path === path);
  }

  function lineOf(event: Event): number | undefined {
    const line = (event.target as Element).closest<HTMLElement>('[data-line]')?.dataset.line;
    return line === undefined ? undefined : Number(line);
  }

  function select(line: number, how: 'only' | 'range' | 'toggle'): void {
    const path = pathAt(line);
    const selected = view.properties.map((property) => property.path);
    const anchor = selected.includes(anchorPath) ? lineAt(anchorPath) : Math.max(0, cursor);
    anchorPath = how === 'range' ? pathAt(anchor) : path;
    cursorPath = path;
    if (how === 'range') {
      const range = lines.slice(Math.min(anchor, line), Math.max(anchor, line) + 1);
      return view.selectProperties(pathsOf(range));
    }
    const others = how === 'toggle' ? selected.filter((each) => each !== path) : [];
    view.selectProperties(how === 'toggle' && selected.includes(path) ? others : [...others, path]);
  }

  /** The row may have to be drawn first. */
  async function focusCursor(column: number): Promise<void> {
    await tick();
    focusCell(table.querySelector(`[data-line="${cursor}"]`), column);
  }

  export function enter(): void {
    if (lines.length === 0) return;
    select(0, 'only');
    void focusCursor(0);
  }

  function onmousedown(event: MouseEvent): void {
    const line = lineOf(event);
    const target = event.target as Element;
    if (line === undefined || target.closest('option, optgroup')) return;
    commitFocusedField();
    if (event.button === 2 && view.isSelected(lines[line]!.property)) return;
    const how = event.shiftKey ? 'range' : hasCommandKey(event) ? 'toggle' : 'only';
    select(line, how);
    if (how === 'only' && target.closest(':is(button, input, select):enabled')) return;
    event.preventDefault();
    void focusCursor(0);
  }

  function onfocusin(event: FocusEvent): void {
    const line = lineOf(event);
    if (line !== undefined && !view.isSelected(lines[line]!.property)) select(line, 'only');
  }

  async function onkeydown(event: KeyboardEvent): Promise<void> {
    const line = lineOf(event);
    const target = event.target as HTMLElement;
    const column = target.closest('td')?.cellIndex ?? 0;
    // The open list of a select has keys of its own.
    if (line === undefined || target.closest('option') || event.isComposing) return;

    const own = view.properties.filter(isOwn).map(({ path }) => path);
    if (handleItemKey(event, own)) {
      cursorPath = '';
      if (!view.naming) await focusCursor(column);
      return;
    }
    if (hasCommandKey(event) && event.key.toLowerCase() === 'a' && !isEditingText(target)) {
      event.preventDefault();
      commitFocusedField();
      view.selectProperties(pathsOf(lines));
      return focusCursor(0);
    }
    if (startEditing(event)) return;

    const move = moveFor(event, virtual.pageSize);
    if (!move) return;
    event.preventDefault();
    // On Enter the field has done this itself.
    if (event.key !== 'Enter') commitFocusedField();
    await tick();
    // A name that was refused keeps the focus, to be corrected.
    if (target.dataset.uncommitted) return;
    if (move.columns) return focusCell(target.closest('tr'), column + move.columns, move.columns);
    const isRange = event.shiftKey && event.key !== 'Enter';
    const next = Math.max(0, Math.min(lines.length - 1, line + move.lines));
    moveAhead(() => select(next, isRange ? 'range' : 'only'));
    await focusCursor(column);
  }

  function oncontextmenu(event: MouseEvent): void {
    if (lineOf(event) !== undefined) menu.show(event, propertyMenu());
  }

  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData('text/plain') ?? '';
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    void pasteFields(text);
  }

  function ondragover(event: DragEvent): void {
    const line = lineOf(event);
    const isSibling = dragged !== undefined && parentOf(pathAt(line)) === parentOf(pathAt(dragged));
    dropTarget = isSibling ? line : undefined;
    if (isSibling) event.preventDefault();
  }

  function ondrop(event: DragEvent): void {
    event.preventDefault();
    if (dropTarget !== undefined) moveTo(pathAt(dragged), indexOf(pathAt(dropTarget)));
  }
</script>

{#snippet gap(height: number)}
  {#if height > 0}
    <tr aria-hidden="true"><td class="gap" colspan={columns} style:height="{height}px"></td></tr>
  {/if}
{/snippet}

<div class="scroll" {@attach virtual.attach}>
  <table
    bind:this={table}
    class="table"
    role="grid"
    aria-label="Properties of {view.item?.name}"
    aria-multiselectable="true"
    aria-rowcount={lines.length + 1}
    {onmousedown}
    {onfocusin}
    {onkeydown}
    {onpaste}
    {oncontextmenu}
    ondragstart={(event) => (dragged = lineOf(event))}
    ondragend={() => (dragged = dropTarget = undefined)}
    {ondragover}
    {ondrop}
  >
    <thead>
      <tr aria-rowindex="1">
        <th style:width="26px"><span class="unseen">Select</span></th>
        <th style:width="26%">Name</th>
        <th style:width="116px">Type</th>
        <th style:width="62px" class="centred">Required</th>
        <th style:width="36px" class="centred">Key</th>
        <th>Rules</th>
        {#if profiled}
          <th style:width="48px" class="centred">Empty</th>
          <th style:width="72px">Values</th>
        {/if}
      </tr>
    </thead>
    <tbody>
      {#each rows as { index, property, depth, gap: above, key } (key)}
        {@render gap(above)}
        <PropertyRow
          {property}
          {type}
          {depth}
          {index}
          {profiled}
          selected={view.isSelected(property)}
          tabbable={index === Math.max(0, cursor)}
          dropTarget={index === dropTarget}
          onproblem={(problem) => (refusal = problem)}
        />
      {/each}
      {@render gap(drawn.below)}
    </tbody>
  </table>
  {#if view.lines.length === 0}
    <p class="muted none">
      No properties yet.
      <button class="button" onclick={() => newProperties()}>Add the first</button>
    </p>
  {:else if lines.length === 0}
    <p class="muted none">
      No property matches the filter.
      <button class="button" onclick={() => (view.propertyFilter = '')}>Show all</button>
    </p>
  {/if}
</div>
<ContextMenu bind:this={menu} />
{#if refusal}<p class="note error" role="alert">{refusal} Escape restores the name.</p>{/if}

<style>
  table {
    min-width: 520px;
    table-layout: fixed;
  }

  td.gap {
    padding: 0;
    border: 0;
  }

  th.centred {
    padding: 0;
    text-align: center;
  }

  .none {
    padding: 16px;
    text-align: center;
  }

  .note {
    border-radius: 0;
  }
</style>
