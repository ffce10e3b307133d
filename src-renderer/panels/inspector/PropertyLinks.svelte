<script lang="ts">
  import { relate } from '../../../src-core/editing/edits/relate';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import { displayText, featureName } from '../../../src-core/values/format/present';
  import { valueIn } from '../../../src-core/values/value';
  import Setting from '../../form/Setting.svelte';
  import { choicesFrom } from '../../form/spec';
  import { writeKey } from '../../form/write';
  import { doc } from '../../state/document.svelte';
  import { ExampleRows } from '../../state/example-rows.svelte';
  import { view } from '../../state/view.svelte';

  const { property, type }: { property: ResolvedProperty; type: ResolvedType } = $props();

  const examples = new ExampleRows(() => type, 5);
  const EVENTS = {
    'references/onDelete': 'When that is deleted',
    'references/onUpdate': 'When its key changes',
  };
  const ACTIONS = [
    { value: 'cascade', label: 'Follow (cascade)' },
    { value: 'set-null', label: 'Empty this value' },
    { value: 'set-default', label: 'Use the default' },
    { value: 'restrict', label: 'Refuse at once' },
  ];

  const owners = $derived([property.path]);
  const target = $derived(doc.types.find(({ name }) => name === property.references?.featureType));

  function pointTo(name: unknown): void {
    const other = doc.types.find((each) => each.name === name);
    if (!other) return writeKey(owners, 'references', undefined);
    const identifying = other.properties.find(
      (each) => each.unique || other.primaryKey.includes(each.name),
    );
    const to = { featureType: other.name, property: (identifying ?? other.properties[0])?.name };
    doc.edit(
      (project) => relate(project, { featureType: type.name, property: property.name }, to).project,
    );
  }
</script>

<h4>Relation</h4>
<Setting
  {owners}
  spec={{
    key: 'references/featureType',
    label: 'Points to',
    kind: 'choice',
    none: 'Nothing',
    choices: choicesFrom(doc.types.filter((each) => !each.abstract).map(({ name }) => name)),
  }}
  onchange={pointTo}
/>
{#if property.references}
  <Setting
    {owners}
    spec={{
      key: 'references/property',
      label: 'By its property',
      kind: 'choice',
      required: true,
      choices: choicesFrom(target?.properties.map(({ name }) => name) ?? []),
    }}
  />
  {#each Object.entries(EVENTS) as [key, label] (key)}
    <Setting {owners} spec={{ key, label, kind: 'choice', none: 'Refuse', choices: ACTIONS }} />
  {/each}
{/if}

<h4>Computed value</h4>
<Setting
  {owners}
  spec={{
    key: 'expression',
    label: 'Formula',
    kind: 'text',
    mono: true,
    span: 'full',
    placeholder: "Such as properties.area / sum(features, 'area') * 100",
  }}
/>
{#if property.expression}
  <table class="table full" aria-label="Results of the formula">
    <thead>
      <tr><th>{examples.areReal ? 'First rows' : 'Sample features'}</th><th>Result</th></tr>
    </thead>
    <tbody>
      {#each examples.rows as row, index (index)}
        <tr>
          <td>{featureName(type, row, view.locale)}</td>
          <td>{displayText(property, valueIn(row, property.name), view.locale) || '–'}</td>
        </tr>
      {/each}
    </tbody>
  </table>
{:else}
  <p class="full muted small">
    A formula can use <code>properties.name</code>, <code>Math</code>, and count, sum, avg, min,
    max, std and percentage over <code>features</code>.
  </p>
{/if}

<style>
  th {
    position: static;
  }
</style>
