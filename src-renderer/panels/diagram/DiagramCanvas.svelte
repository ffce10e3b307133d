<script lang="ts">
  import '@xyflow/svelte/dist/base.css';
  import { Maximize } from '@lucide/svelte';
  import {
    Background,
    ConnectionMode,
    SvelteFlow,
    useSvelteFlow,
    ViewportPortal,
    type Node,
    type OnConnectEnd,
  } from '@xyflow/svelte';
  import { BOX, diagramOf, type Box } from '../../../src-core/diagram/layout';
  import { pathOfLink } from '../../../src-core/diagram/link-path';
  import { diagramSvg } from '../../../src-core/diagram/svg';
  import { relate } from '../../../src-core/editing/edits/relate';
  import { child } from '../../../src-core/model/pointer';
  import { writeKey } from '../../form/write';
  import { attempt } from '../../dialogs/ask';
  import { doc } from '../../state/document.svelte';
  import { editAndSelect } from '../../state/editing';
  import { saveOutput } from '../../flows/saving';
  import { view } from '../../state/view.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import { INHERITANCE_HANDLE, propertyOf } from './handles';
  import { pngOf } from './png';
  import TypeNode from './TypeNode.svelte';

  const FIT = { padding: '24px', maxZoom: 1 } as const;
  const flow = useSvelteFlow();

  const diagram = $derived(diagramOf(doc.project));
  let nodes: Node<{ box: Box }>[] = $derived(
    diagram.boxes.map((box) => ({
      id: box.path,
      type: 'type',
      ariaLabel: box.name,
      position: { x: box.x, y: box.y },
      width: BOX.width,
      height: box.height,
      data: { box },
    })),
  );

  // Links follow a box while it is dragged, before the project knows.
  const dragged = (box: Box): Box => ({
    ...box,
    ...nodes.find(({ id }) => id === box.path)?.position,
  });

  function savePositions(): void {
    const moved = nodes.some(
      ({ position, data: { box } }) => position.x !== box.x || position.y !== box.y,
    );
    if (!moved) return;
    doc.change(
      nodes.map(({ id, position }) => ({
        path: child(id, 'diagram'),
        value: { x: Math.round(position.x), y: Math.round(position.y) },
      })),
    );
  }

  function arrange(): void {
    if (doc.types.some((type) => type.diagram))
      writeKey(
        doc.types.map(({ path }) => path),
        'diagram',
        undefined,
      );
    setTimeout(() => flow.fitView(FIT));
  }

  /** A drag may end anywhere on the other box; ending on one of its properties names that one. */
  const connect: OnConnectEnd = (event, { fromNode, fromHandle, toHandle }) => {
    const { clientX, clientY } =
      'changedTouches' in event ? (event.changedTouches[0] as Touch) : event;
    const under = document
      .elementFromPoint(clientX, clientY)
      ?.closest<HTMLElement>('.svelte-flow__node');
    const from = doc.types.find(({ path }) => path === fromNode?.id);
    const to = doc.types.find(({ path }) => path === (toHandle?.nodeId ?? under?.dataset.id));
    const [fromProperty, toProperty] = [propertyOf(fromHandle?.id), propertyOf(toHandle?.id)];
    if (!from || !to || (from === to && (!toProperty || toProperty === fromProperty))) return;

    if (fromHandle?.id === INHERITANCE_HANDLE) return writeKey([from.path], 'extends', to.name);
    editAndSelect((project) =>
      relate(
        project,
        { featureType: from.name, property: fromProperty },
        { featureType: to.name, property: toProperty },
      ),
    );
  };

  const saveSvg = (): Promise<void> => saveOutput(doc.project.name, 'svg', diagramSvg(diagram));
  const savePng = async (): Promise<void> =>
    saveOutput(doc.project.name, 'png', await pngOf(diagramSvg(diagram)));
</script>

<div class="toolbar">
  <button class="button" onclick={arrange}>Arrange</button>
  <IconButton icon={Maximize} label="Show the whole diagram" onclick={() => flow.fitView(FIT)} />
  <span class="grow clip muted small">Drag from a dot on a box to another box to relate them.</span>
  <button class="button" onclick={() => attempt(saveSvg)}>Save SVG…</button>
  <button class="button" onclick={() => attempt(savePng)}>Save PNG…</button>
</div>
<div class="panel canvas" role="presentation" onkeyup={savePositions}>
  <SvelteFlow
    bind:nodes
    nodeTypes={{ type: TypeNode }}
    connectionMode={ConnectionMode.Loose}
    fitView
    fitViewOptions={FIT}
    minZoom={0.1}
    deleteKey={null}
    clickConnect={false}
    proOptions={{ hideAttribution: true }}
    onbeforeconnect={() => false}
    onconnectend={connect}
    onnodedragstop={savePositions}
    onnodeclick={({ node }) => view.selectItem(node.id)}
  >
    <Background bgColor="var(--chrome)" patternColor="var(--control-line)" />
    <ViewportPortal target="back">
      <svg class="links" aria-hidden="true">
        <marker
          id="extends"
          viewBox="-1 -1 12 12"
          refX="10"
          refY="5"
          markerWidth="9"
          markerHeight="9"
          orient="auto"
        >
          <path d="M0 0 L10 5 L0 10 Z" fill="var(--surface)" stroke="var(--muted)" />
        </marker>
        <marker
          id="relation"
          viewBox="0 0 10 10"
          refX="10"
          refY="5"
          markerWidth="6"
          markerHeight="6"
          orient="auto"
        >
          <path d="M0 0 L10 5 L0 10 Z" fill="var(--accent)" />
        </marker>
        {#each diagram.links as link (link.path)}
          <path
            class={link.kind}
            d={pathOfLink({ ...link, from: dragged(link.from), to: dragged(link.to) })}
            marker-end="url(#{link.kind})"
          />
        {/each}
      </svg>
    </ViewportPortal>
  </SvelteFlow>
</div>

<style>
  .canvas {
    --xy-connectionline-stroke: var(--accent);
    --xy-connectionline-stroke-width: 2;
  }

  .links {
    position: absolute;
    overflow: visible;
    fill: none;
    stroke-width: 1.4;
    pointer-events: none;
  }

  .extends {
    stroke: var(--muted);
  }

  .relation {
    stroke: var(--accent);
  }
</style>
