<script lang="ts">
  import type { Pointer } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import type { Symbolizer } from '../../../src-core/model/symbolizer';
  import { defined, resolveSymbolizer } from '../../../src-core/style/effective';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import Settings from '../../form/Settings.svelte';
  import TextBox from '../../form/TextBox.svelte';
  import { doc } from '../../state/document.svelte';
  import IconField from './IconField.svelte';
  import RampField from './RampField.svelte';
  import { furtherSpecs, labelled, mainSpecs } from './specs';
  import VendorOptions from './VendorOptions.svelte';

  const { type, symbolizer, path }: { type: ResolvedType; symbolizer: Symbolizer; path: Pointer } =
    $props();

  /** By anchorX and anchorY: a label whose left end lies at the point stands to its right. */
  const POSITIONS = labelled({
    '0.5 0.5': 'On the point',
    '0.5 0': 'Above',
    '0 0': 'Above right',
    '0 0.5': 'Right',
    '0 1': 'Below right',
    '0.5 1': 'Below',
    '1 1': 'Below left',
    '1 0.5': 'Left',
    '1 0': 'Above left',
  });
  const CLEARANCE = 8;

  const { kind, colorRamp, sizeRamp } = $derived(symbolizer);
  const shared = $derived(resolveSymbolizer(symbolizer));
  const specs = $derived(
    mainSpecs(kind, type).filter(
      ({ key }) => !(key === 'color' && colorRamp) && !(key === 'size' && sizeRamp),
    ),
  );

  function patch(keys: Partial<Symbolizer>): void {
    doc.change([{ path, value: defined({ ...symbolizer, ...keys }) }]);
  }

  function setDashes(text: string): string | undefined {
    const dashes = text
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(Number);
    if (!dashes.every((length) => Number.isFinite(length) && length >= 0))
      return 'Write the lengths of dashes and gaps, such as 6 3.';
    // Round ends would fill short gaps.
    patch(dashes.length > 0 ? { dashes, cap: symbolizer.cap ?? 'butt' } : { dashes: undefined });
    return undefined;
  }

  function setPosition(position = ''): void {
    const [anchorX = 0.5, anchorY = 0.5] = position.split(' ').map(Number);
    const away = (anchor: number): number | undefined => CLEARANCE * (1 - 2 * anchor) || undefined;
    patch({ anchorX, anchorY, offsetX: away(anchorX), offsetY: away(anchorY) });
  }
</script>

{#snippet dashes()}
  <Field label="Dashes" help="The lengths of dashes and gaps in pixels.">
    {#snippet children(id)}
      <TextBox
        {id}
        text={symbolizer.dashes?.join(' ') ?? ''}
        placeholder="Solid"
        suggestions={['6 3', '2 2', '10 3 2 3']}
        oncommit={setDashes}
      />
    {/snippet}
  </Field>
{/snippet}

<div class="fields">
  {#if kind === 'icon'}<IconField
      {type}
      owner={path}
      key="image"
      template={symbolizer.image}
    />{/if}
  <Settings owners={[path]} {specs} {shared} />
  {#if kind === 'line'}{@render dashes()}{/if}
  {#if kind === 'label' && shared.placement === 'point'}
    <Field label="Position">
      {#snippet children(id)}
        <Select
          {id}
          value="{shared.anchorX} {shared.anchorY}"
          choices={POSITIONS}
          onchoose={setPosition}
        />
      {/snippet}
    </Field>
  {/if}
  {#if colorRamp}<RampField {type} {path} {symbolizer} key="colorRamp" />{/if}
  {#if sizeRamp}<RampField {type} {path} {symbolizer} key="sizeRamp" />{/if}
</div>
<details>
  <summary class="muted small">More</summary>
  <div class="fields">
    {#if kind === 'fill'}{@render dashes()}{/if}
    {#if !colorRamp && kind !== 'icon'}<RampField {type} {path} {symbolizer} key="colorRamp" />{/if}
    {#if !sizeRamp && kind !== 'fill'}<RampField {type} {path} {symbolizer} key="sizeRamp" />{/if}
    <Settings owners={[path]} specs={furtherSpecs(kind, type)} {shared} />
    <VendorOptions owner={path} />
  </div>
</details>

<style>
  summary {
    width: fit-content;
    margin-top: 2px;
    cursor: pointer;
  }

  details .fields {
    margin-top: 6px;
  }
</style>
