<script lang="ts">
  import { child } from '../../../src-core/model/pointer';
  import { pathOfKey, type ResolvedType } from '../../../src-core/model/resolve';
  import { shapeKindsOf } from '../../../src-core/style/appearance';
  import { hasRules } from '../../../src-core/style/effective';
  import { activeLegendOf } from '../../../src-core/style/legend-rules';
  import Field from '../../form/Field.svelte';
  import ListSetting from '../../form/ListSetting.svelte';
  import Select from '../../form/Select.svelte';
  import Settings from '../../form/Settings.svelte';
  import LegendEditor from '../inspector/LegendEditor.svelte';
  import { timelineSpecs, TOTAL_COLUMNS } from '../inspector/type-specs';
  import { doc } from '../../state/document.svelte';
  import { propertyChoices } from './specs';

  const { type }: { type: ResolvedType } = $props();

  const active = $derived(activeLegendOf(type, doc.project.legends));
  const legendPath = $derived.by(() => {
    if (!active) return undefined;
    const { property, legend } = active;
    return legend === property.legend
      ? pathOfKey(property, 'legend')
      : child('/legends', property.legendType ?? '');
  });

  /** A property that has no legend yet gets one to start from. */
  function followLegendOf(name: string | undefined): void {
    const property = type.properties.find((each) => each.name === name);
    const visualAspect = shapeKindsOf(type)[0] === 'line' ? 'strokeColor' : 'fillColor';
    const legend = {
      legendKind: property?.type === 'text' ? 'discreteStrings' : 'discrete',
      visualAspect,
    };
    const isBare =
      property && !activeLegendOf({ ...type, defaultLegendProperty: name }, doc.project.legends);
    doc.change([
      { path: `${type.path}/defaultLegendProperty`, value: name },
      ...(isBare ? [{ path: `${property.path}/legend`, value: legend }] : []),
    ]);
  }
</script>

<h3>Totals under the legend</h3>
<ListSetting
  owner={type.path}
  key="legendExpr"
  noun="total"
  columns={TOTAL_COLUMNS}
  blank={() => ({ title: 'Features', expression: 'features.length' })}
/>

<h3>Time slider</h3>
<div class="fields">
  <Settings owners={[type.path]} specs={timelineSpecs(type).slice(0, 2)} />
  <p class="full muted small">
    With a start, which is a date or a number such as a year, the map gets a slider.
  </p>
</div>

<h3>
  csWeb legend {#if active && hasRules(type)}<span class="badge">
      Not previewed: rules draw this type
    </span>{/if}
</h3>
<div class="fields">
  <Field
    label="Follow the legend of"
    help="A single symbol takes its colour or width from this legend."
  >
    {#snippet children(id)}
      <Select
        {id}
        value={active?.property.name}
        choices={propertyChoices(type)}
        none="No property"
        onchoose={followLegendOf}
      />
    {/snippet}
  </Field>
  {#if legendPath}<LegendEditor path={legendPath} />{/if}
</div>
