<script lang="ts">
  import { KeyRound } from '@lucide/svelte';
  import { Handle, Position, type Node, type NodeProps } from '@xyflow/svelte';
  import { BOX, type Box } from '../../../src-core/diagram/layout';
  import { view } from '../../state/view.svelte';
  import LongName from '../../ui/LongName.svelte';
  import { handleOf, INHERITANCE_HANDLE, TYPE_HANDLE } from './handles';

  const { data }: NodeProps<Node<{ box: Box }>> = $props();
  const { box } = $derived(data);
</script>

<div
  class="box"
  class:abstract={box.abstract}
  class:current={view.items.some(({ path }) => path === box.path)}
  class:plain={box.height < BOX.header}
  style:width="{BOX.width}px"
  style:height="{box.height}px"
>
  <div
    class="row header"
    style:height="{Math.min(BOX.header, box.height)}px"
    style:margin-bottom="{BOX.padding}px"
  >
    <strong class="grow row" title={box.name}><LongName name={box.name} /></strong>
    {#if box.abstract}<span class="muted small">abstract</span>{/if}
    <Handle
      id={INHERITANCE_HANDLE}
      type="source"
      position={Position.Top}
      title="Drag to the type that {box.name} inherits from"
    />
    <Handle
      id={TYPE_HANDLE}
      type="source"
      position={Position.Right}
      title="Drag to another type to add a relation"
    />
  </div>
  {#each box.lines as line, index (index)}
    <div class="row line small" style:height="{BOX.line}px">
      <span class="clip">{line.name}</span>
      {#if line.isKey}<KeyRound color="var(--accent)" />{/if}
      <span class="grow clip muted type">{line.type}</span>
      <Handle
        id={handleOf(line.name)}
        type="source"
        position={Position.Right}
        title="Drag to the type that {line.name} points to"
      />
    </div>
  {/each}
  {#if box.footer}<div class="row line muted small" style:height="{BOX.line}px">
      <i>{box.footer}</i>
    </div>{/if}
</div>

<style>
  .box {
    border-radius: 7px;
    outline: 1px solid var(--control-line);
    background: var(--surface);
    color: var(--text);
  }

  .abstract {
    outline-style: dashed;
  }

  .current {
    outline-width: 2px;
    outline-color: var(--accent);
  }

  .header,
  .line {
    position: relative;
    padding: 0 10px;
  }

  .header {
    border-radius: 7px 7px 0 0;
    background: var(--accent-soft);
  }

  .plain .header {
    border-radius: 7px;
    font-size: 14.5px;
  }

  .plain:not(.current) .header {
    background: none;
  }

  .plain strong {
    font-weight: 500;
  }

  strong {
    font-weight: 600;
  }

  .type {
    flex-basis: 30%;
    text-align: right;
  }

  .line :global(svg.lucide) {
    width: 12px;
  }

  .box :global(.svelte-flow__handle) {
    width: 10px;
    height: 10px;
    border: 1.5px solid var(--accent);
    border-radius: 50%;
    background: var(--surface);
    opacity: 0;
  }

  .box:hover :global(.svelte-flow__handle) {
    opacity: 1;
  }
</style>
