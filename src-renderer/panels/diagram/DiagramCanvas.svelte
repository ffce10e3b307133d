<script lang="ts">
  import '@xyflow/svelte/dist/base.css';
  import { Download, Focus, Maximize } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import {
    Background,
    ConnectionMode,
    SvelteFlow,
    useSvelteFlow,
    ViewportPortal,
    type Node,
    type OnConnectEnd,
  } from '@xyflow/svelte';
  import { BOX, diagramOf, usesSavedPositions, type Box } from '../../../src-core/diagram/layout';
  import { shapeOfLink } from '../../../src-core/diagram/link-path';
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
  import Menu from '../../ui/Menu.svelte';
  import { INHERITANCE_HANDLE, propertyOf } from './handles';
  import { pngOf } from './png';
  import { diagramSettings } from './settings.svelte';
  import TypeNode from './TypeNode.svelte';

  const FIT = { padding: '16px', maxZoom: 1 } as const;
  const MOST_PLAIN_LINKS = 20;
  const LEAST_READABLE_ZOOM = 0.6;
  const flow = useSvelteFlow();

  const settings = diagramSettings();

  let arrangements = $state(0);
  /** The selection as the sidebar made it. A click on a box moves nothing, so it can be doubled. */
  let centre = $state.raw(selectedPaths());
  let clicked: string | undefined;

  const selected = $derived(selectedPaths().join());
  const options = $derived({
    namesOnly: settings.namesOnly,
    around: settings.neighboursOnly ? centre : undefined,
  });
  const mode = $derived(JSON.stringify(options));
  const diagram = $derived.by(() => {
    void arrangements;
    // eslint-disable-next-line svelte/prefer-svelte-reactivity
    const places = (settings.places[mode] ??= new Map());
    const made = diagramOf(doc.project, { ...options, places });
    for (const { id, x, y } of made.boxes) if (!places.has(id)) places.set(id, { x, y });
    return made;
  });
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
  const positions = $derived(new Map(nodes.map(({ id, position }) => [id, position])));
  const dragged = (box: Box): Box => ({ ...box, ...positions.get(box.path) });
  const isSelected = (box: Box): boolean => view.items.some(({ path }) => path === box.path);
  const isCrowded = $derived(diagram.links.length > MOST_PLAIN_LINKS);

  function selectedPaths(): string[] {
    return view.propertyType ? [view.type?.path ?? ''] : view.items.map(({ path }) => path);
  }

  $effect(() => {
    void selected;
    untrack(() => {
      if (selected !== clicked && selected !== centre.join()) {
        centre = selectedPaths();
        if (!settings.neighboursOnly && !settings.namesOnly) zoomToSelection();
        else if (!settings.neighboursOnly) panToSelection();
      }
      clicked = undefined;
    });
  });

  $effect(() => {
    void [mode, arrangements];
    const timer = setTimeout(() => flow.fitView(FIT));
    return () => clearTimeout(timer);
  });

  function zoomToSelection(): void {
    void flow.fitView({ ...FIT, nodes: selectedPaths().map((id) => ({ id })) });
  }

  /** Only when it is out of view, or too small to read. */
  function panToSelection(): void {
    const { x, y } = flow.flowToScreenPosition(positions.get(centre[0]!) ?? { x: 0, y: 0 });
    const isSeen = document.elementFromPoint(x, y)?.closest('.svelte-flow');
    if (!isSeen || flow.getZoom() < LEAST_READABLE_ZOOM) zoomToSelection();
  }

  function savePositions(): void {
    const moved = nodes.some(
      ({ position, data: { box } }) => position.x !== box.x || position.y !== box.y,
    );
    if (!moved) return;
    if (!usesSavedPositions(options)) {
      for (const { position, data } of nodes) settings.places[mode]?.set(data.box.id, position);
      return;
    }
    doc.change(
      nodes.map(({ id, position }) => ({
        path: child(id, 'diagram'),
        value: { x: Math.round(position.x), y: Math.round(position.y) },
      })),
    );
  }

  function arrange(): void {
    const saved = doc.types.filter((type) => type.diagram).map(({ path }) => path);
    if (usesSavedPositions(options)) writeKey(saved, 'diagram', undefined);
    settings.places[mode]?.clear();
    arrangements++;
  }

  function select(path: string): void {
    clicked = path;
    view.selectItem(path);
  }

  function open(event: MouseEvent): void {
    const path = (event.target as Element).closest<HTMLElement>('.svelte-flow__node')?.dataset.id;
    if (path) view.reveal(path);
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
    clicked = from.path;
    editAndSelect((project) =>
      relate(
        project,
        { featureType: from.name, property: fromProperty },
        { featureType: to.name, property: toProperty },
      ),
    );
  };

  const svg = (): string =>
    diagramSvg(diagramOf(doc.project, { ...options, places: settings.places[mode] }));
  const saveSvg = (): Promise<void> => saveOutput(doc.project.name, 'svg', svg());
  const savePng = async (): Promise<void> =>
    saveOutput(doc.project.name, 'png', await pngOf(svg()));
  const PICTURES = [
    { label: 'Save SVG…', run: () => attempt(saveSvg) },
    { label: 'Save PNG…', run: () => attempt(savePng) },
  ];
</script>

<div class="toolbar">
  <label class="row"><input type="checkbox" bind:checked={settings.namesOnly} /> Only names</label>
  <label class="row" title="The selected types, and those that they are linked with">
    <input
      type="checkbox"
      bind:checked={settings.neighboursOnly}
      onchange={() => (centre = selectedPaths())}
    /> Only neighbours
  </label>
  <IconButton icon={Maximize} label="Show the whole diagram" onclick={() => flow.fitView(FIT)} />
  <IconButton icon={Focus} label="Zoom to the selection" onclick={zoomToSelection} />
  <span class="grow clip muted small hint">
    Double-click a box to open it. Drag from one of its dots to another box to relate them.
  </span>
  <button class="button" onclick={arrange}>Arrange</button>
  <Menu items={PICTURES} class="button"><Download /> Save a picture</Menu>
</div>
<div class="panel canvas" role="presentation" onkeyup={savePositions} ondblclick={open}>
  <SvelteFlow
    bind:nodes
    nodeTypes={{ type: TypeNode }}
    connectionMode={ConnectionMode.Loose}
    fitView
    fitViewOptions={FIT}
    minZoom={0.05}
    zoomOnDoubleClick={false}
    onlyRenderVisibleElements={nodes.length > 100}
    deleteKey={[]}
    clickConnect={false}
    proOptions={{ hideAttribution: true }}
    onbeforeconnect={() => false}
    onconnectend={connect}
    onnodedragstop={savePositions}
    onnodeclick={({ node }) => select(node.id)}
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
          {@const { d, labels } = shapeOfLink({
            ...link,
            from: dragged(link.from),
            to: dragged(link.to),
          })}
          {@const faint = isCrowded && !isSelected(link.from) && !isSelected(link.to)}
          <path class={link.kind} class:faint {d} marker-end="url(#{link.kind})" />
          {#each faint && settings.namesOnly ? [] : labels as { x, y, text }, index (index)}
            <text {x} {y}>{text}</text>
          {/each}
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

  .toolbar label {
    flex: none;
    margin-right: 8px;
  }

  .hint {
    padding-left: 8px;
  }

  text {
    fill: var(--muted);
    stroke: var(--chrome);
    stroke-width: 3;
    paint-order: stroke;
    font-size: 11px;
    text-anchor: middle;
  }

  .faint {
    opacity: 0.4;
  }

  .extends {
    stroke: var(--muted);
  }

  .relation {
    stroke: var(--accent);
  }
</style>
