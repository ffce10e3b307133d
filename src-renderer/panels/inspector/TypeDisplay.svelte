<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { featureName } from '../../../src-core/values/format/present';
  import ListSetting from '../../form/ListSetting.svelte';
  import Setting from '../../form/Setting.svelte';
  import Settings from '../../form/Settings.svelte';
  import { ExampleRows } from '../../state/example-rows.svelte';
  import { view } from '../../state/view.svelte';
  import { calloutSpecs, TOTAL_COLUMNS, viewerSpecs } from './type-specs';

  const { type }: { type: ResolvedType } = $props();

  const examples = new ExampleRows(() => type, 3);
  const owners = $derived([type.path]);

  function example(nameTemplate: string): string {
    return examples.rows
      .map((row) => featureName({ ...type, nameTemplate }, row, view.locale))
      .join(' · ');
  }
</script>

<Setting
  {owners}
  spec={{
    key: 'nameTemplate',
    label: 'Name of a feature',
    kind: 'text',
    mono: true,
    span: 'full',
    placeholder: 'Such as {street} {houseNumber}',
  }}
  {example}
/>
<Settings {owners} specs={calloutSpecs(type)} />

<h4>In a csWeb viewer</h4>
<Settings {owners} specs={viewerSpecs(type)} />

<h4>Totals under the legend</h4>
<ListSetting
  owner={type.path}
  key="legendExpr"
  noun="total"
  columns={TOTAL_COLUMNS}
  blank={() => ({ title: 'Features', expression: 'features.length' })}
/>
