<script lang="ts">
  import type { ResolvedRule, ResolvedType } from '../../../src-core/model/resolve';
  import type { SpatialRelation } from '../../../src-core/model/rules';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import TextBox from '../../form/TextBox.svelte';
  import { writeKey } from '../../form/write';
  import { doc } from '../../state/document.svelte';
  import { otherTypesFor, relationsFor, RELATION_WORDS, startOf } from './spatial';

  const { type, rule }: { type: ResolvedType; rule: ResolvedRule } = $props();

  const words = $derived(RELATION_WORDS[rule.spatial!]);
  const relations = $derived(
    relationsFor(type).map((value) => ({ value, label: RELATION_WORDS[value].label })),
  );
  const others = $derived(
    otherTypesFor(type, rule.spatial!).map((name) => ({ value: name, label: name })),
  );

  function choose(spatial: SpatialRelation): void {
    const of =
      otherTypesFor(type, spatial).find((name) => name === rule.of) ?? startOf(type, spatial).of;
    doc.change([
      { path: `${rule.path}/spatial`, value: spatial },
      { path: `${rule.path}/of`, value: of },
    ]);
  }

  function setTolerance(text: string): string | undefined {
    const tolerance = Number(text.replace(',', '.'));
    if (!Number.isFinite(tolerance) || tolerance < 0) return 'Give a distance of 0 or more.';
    writeKey([rule.path], 'tolerance', tolerance || undefined);
    return undefined;
  }
</script>

<Field label="Shapes">
  {#snippet children(id)}
    <Select
      {id}
      value={rule.spatial}
      choices={relations}
      onchoose={(value) => choose(value as SpatialRelation)}
    />
  {/snippet}
</Field>
{#if words.other !== undefined || rule.of !== undefined}
  <Field label={words.other ?? 'Other type'}>
    {#snippet children(id)}
      <Select
        {id}
        value={rule.of}
        none={words.alone}
        choices={others}
        onchoose={(value) => writeKey([rule.path], 'of', value)}
      />
    {/snippet}
  </Field>
{/if}
<Field label="Tolerance" help="The distance that the rule overlooks, in the units of the CRS.">
  {#snippet children(id)}
    <TextBox
      {id}
      text={String(rule.tolerance ?? '')}
      placeholder="0, in CRS units"
      oncommit={setTolerance}
    />
  {/snippet}
</Field>
