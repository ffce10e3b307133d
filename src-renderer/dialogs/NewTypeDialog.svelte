<script lang="ts">
  import { addFeatureType, usualCrsOf } from '../../src-core/editing/edits/items';
  import type { GeometryType } from '../../src-core/model/project';
  import { freeName } from '../../src-core/util/text';
  import CrsButton from '../form/CrsButton.svelte';
  import Field from '../form/Field.svelte';
  import type { Closable } from '../state/dialogs.svelte';
  import { doc } from '../state/document.svelte';
  import { editAndSelect } from '../state/editing';
  import { view } from '../state/view.svelte';
  import TypeIcon from '../ui/TypeIcon.svelte';
  import FormDialog from './FormDialog.svelte';

  const { close }: Closable<void> = $props();

  const SHAPES: [string, GeometryType | undefined][] = [
    ['Points', 'Point'],
    ['Lines', 'LineString'],
    ['Polygons', 'Polygon'],
    ['No shape', undefined],
  ];
  const isTaken = (name: string): boolean => doc.types.some((type) => type.name === name);
  const placeholder = freeName('feature_type', isTaken);
  const usual = usualCrsOf(doc.project);

  let typed = $state('');
  let shape = $state<GeometryType | undefined>('Point');
  let crs = $state.raw(usual);
  const name = $derived(typed.trim() || placeholder);

  function add(): void {
    const geometry = shape ? { type: shape, ...crs } : null;
    if (!editAndSelect((project) => addFeatureType(project, name, geometry))) return;
    if (view.tab !== 'diagram') view.tab = 'properties';
    close();
  }
</script>

<FormDialog
  title="New feature type"
  action="Add"
  ready={!isTaken(name)}
  oncancel={close}
  onsubmit={add}
>
  <Field label="Name" problem={isTaken(name) ? 'That name is taken.' : undefined}>
    {#snippet children(id)}
      <input {id} data-first class="input" autocomplete="off" {placeholder} bind:value={typed} />
    {/snippet}
  </Field>
  <div class="row" role="radiogroup" aria-label="Kind of shape">
    {#each SHAPES as [label, type] (label)}
      <label class="grow stack shape">
        <input type="radio" name="shape" checked={shape === type} onchange={() => (shape = type)} />
        <TypeIcon geometry={type} />
        {label}
      </label>
    {/each}
  </div>
  <fieldset disabled={!shape}>
    <Field label="Coordinate system">
      {#snippet children(id)}
        <CrsButton
          {id}
          code={crs.crs}
          none={crs.wkt ? 'Custom, without a code' : undefined}
          onchoose={(code) => (crs = code ? { crs: code } : {})}
        />
      {/snippet}
    </Field>
  </fieldset>
</FormDialog>

<style>
  .shape {
    position: relative;
    align-items: center;
    gap: 4px;
    padding: 10px 0 8px;
    border: 1px solid var(--control-line);
    border-radius: var(--radius);
  }

  .shape input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    opacity: 0;
  }

  .shape:has(:checked) {
    border-color: var(--accent);
    background: var(--accent-soft);
  }

  .shape:has(:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
</style>
