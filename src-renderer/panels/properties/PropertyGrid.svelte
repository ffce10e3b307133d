<script lang="ts">
  import { tick } from 'svelte';
  import { parentOf } from '../../../src-core/model/pointer';
  import { arrowStep, commitFocusedField } from '../../ui/focus';
  import { indexOf, isOwn, moveTo, newProperties } from '../../state/editing';
  import { hasCommandKey } from '../../ui/keys';
  import { view } from '../../state/view.svelte';
  import { handleItemKey } from './item-keys';
  import { pasteFields } from './paste-fields';
  import PropertyRow from './PropertyRow.svelte';

  let table: HTMLTableElement;
  let refusal = $state<string>();
  let dragged = $state<number>();
  let dropTarget = $state<number>();
  /** Where a range selection starts. */
  let anchor = 0;

  const type = $derived(view.propertyType ? undefined : view.type);
  const profiled = $derived(type?.source !== undefined);
  const selected = $derived(view.properties.map(({ path }) => path));
  const firstSelected = $derived(
    view.lines.findIndex(({ property }) => property.path === selected[0]),
  );

  $effect(() => {
    if (selected.length === 1) rowAt(firstSelected)?.scrollIntoView({ block: 'nearest' });
  });

  const rowAt = (line: number): HTMLTableRowElement | undefined => table.tBodies[0]?.rows[line];
  const pathAt = (line: number | undefined): string => view.lines[line ?? -1]?.property.path ?? '';

  function lineOf(event: Event): number | undefined {
    const line = (event.target as Element).closest<HTMLElement>('[data-line]')?.dataset.line;
    return line === undefined ? undefined : Number(line);
  }

  function select(line: number, how: 'only' | 'range' | 'toggle'): void {
    const path = pathAt(line);
    if (how === 'range') {
      const range = view.lines.slice(Math.min(anchor, line), Math.max(anchor, line) + 1);
      return view.selectProperties(range.map(({ property }) => property.path));
    }
    anchor = line;
    const others = how === 'toggle' ? selected.filter((each) => each !== path) : [];
    view.selectProperties(how === 'toggle' && selected.includes(path) ? others : [...others, path]);
  }

  function focusCell(line: number, column: number): void {
    const row = rowAt(line);
    const control = row?.cells[column]?.querySelector<HTMLElement>(':enabled');
    (control ?? row?.querySelector('button'))?.focus();
  }

  function onmousedown(event: MouseEvent): void {
    const line = lineOf(event);
    if (line === undefined) return;
    commitFocusedField();
    const how = event.shiftKey ? 'range' : hasCommandKey(event) ? 'toggle' : 'only';
    select(line, how);
    if (how === 'only' && (event.target as Element).closest(':enabled')) return;
    event.preventDefault();
    focusCell(selected.includes(pathAt(line)) ? line : firstSelected, 0);
  }

  function onfocusin(event: FocusEvent): void {
    const line = lineOf(event);
    if (line !== undefined && !selected.includes(pathAt(line))) select(line, 'only');
  }

  async function onkeydown(event: KeyboardEvent): Promise<void> {
    const line = lineOf(event);
    const target = event.target as HTMLElement;
    const column = target.closest('td')?.cellIndex ?? 0;
    if (line === undefined) return;

    if (
      handleItemKey(
        event,
        view.properties.filter(isOwn).map(({ path }) => path),
      )
    ) {
      await tick();
      if (!view.naming) focusCell(firstSelected, column);
      return;
    }
    const entersName = event.key === 'Enter' && column === 1 && !target.dataset.uncommitted;
    const step = entersName ? 1 : arrowStep(event, 'vertical');
    if (!step) return;
    event.preventDefault();
    commitFocusedField();
    if (line + step in view.lines) {
      select(line + step, event.shiftKey ? 'range' : 'only');
      focusCell(line + step, column);
    }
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

<div class="scroll">
  <table
    bind:this={table}
    class="table"
    role="grid"
    aria-label="Properties of {view.item?.name}"
    aria-multiselectable="true"
    {onmousedown}
    {onfocusin}
    {onkeydown}
    {onpaste}
    ondragstart={(event) => (dragged = lineOf(event))}
    ondragend={() => (dragged = dropTarget = undefined)}
    {ondragover}
    {ondrop}
  >
    <thead>
      <tr>
        <th style:width="26px"><span class="unseen">Select</span></th>
        <th style:width="26%">Name</th>
        <th style:width="116px">Type</th>
        <th style:width="58px" class="centred">Required</th>
        <th style:width="36px" class="centred">Key</th>
        <th>Rules</th>
        {#if profiled}
          <th style:width="48px" class="centred">Empty</th>
          <th style:width="72px">Values</th>
        {/if}
      </tr>
    </thead>
    <tbody>
      {#each view.lines as { property, depth }, index (`${property.path} ${index}`)}
        <PropertyRow
          {property}
          {type}
          {depth}
          {index}
          {profiled}
          selected={selected.includes(property.path)}
          tabbable={index === Math.max(0, firstSelected)}
          dropTarget={index === dropTarget}
          onproblem={(problem) => (refusal = problem)}
        />
      {/each}
    </tbody>
  </table>
  {#if view.lines.length === 0}
    <p class="muted none">
      No properties yet.
      <button class="button" onclick={() => newProperties()}>Add the first</button>
    </p>
  {/if}
</div>
{#if refusal}<p class="note error" role="alert">{refusal} Escape restores the name.</p>{/if}

<style>
  table {
    min-width: 520px;
    table-layout: fixed;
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
