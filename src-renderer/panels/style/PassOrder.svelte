<script lang="ts">
  import type { Pointer } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import ListSetting from '../../form/ListSetting.svelte';
  import Setting from '../../form/Setting.svelte';
  import { labelled, oneOf, propertyChoices } from './specs';

  const { type, path }: { type: ResolvedType; path: Pointer } = $props();

  const EVALUATIONS = labelled({
    all: 'Every rule that matches, later ones on top',
    first: 'Only the first rule that matches',
  });
  const choices = $derived(propertyChoices(type));
</script>

<div class="fields">
  <Setting
    owners={[path]}
    spec={{
      ...oneOf('ruleEvaluation', 'A feature is drawn by', EVALUATIONS),
      required: true,
      fallback: 'all',
      span: 'double',
    }}
  />
  <ListSetting
    owner={path}
    key="sortBy"
    noun="sort key"
    columns={[
      { ...oneOf('property', 'Draw in the order of', choices), required: true },
      { key: 'descending', label: 'Highest first', kind: 'flag' },
    ]}
    blank={() => ({ property: choices[0]?.value ?? '' })}
  />
</div>

<style>
  div {
    padding: 10px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }
</style>
