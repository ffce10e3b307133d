<script lang="ts">
  import { child, valueAt, type Pointer } from '../../../src-core/model/pointer';
  import type { Legend } from '../../../src-core/model/presentation';
  import { schemaAt } from '../../../src-core/model/file/schema';
  import ListSetting from '../../form/ListSetting.svelte';
  import Settings from '../../form/Settings.svelte';
  import { choicesFrom, type Choice, type Spec } from '../../form/spec';
  import { doc } from '../../state/document.svelte';

  const { path }: { path: Pointer } = $props();

  const choicesFor = (key: string): Choice[] =>
    choicesFrom(schemaAt(['legends', '', key])?.enum ?? []);

  const SPECS: Spec[] = [
    { key: 'description', label: 'Heading', kind: 'text' },
    {
      key: 'legendKind',
      label: 'Kind',
      kind: 'choice',
      required: true,
      fallback: 'discrete',
      choices: choicesFor('legendKind'),
    },
    {
      key: 'visualAspect',
      label: 'Changes',
      kind: 'choice',
      required: true,
      fallback: 'strokeColor',
      choices: choicesFor('visualAspect'),
    },
    { key: 'defaultLabel', label: 'Entry for other values', kind: 'text' },
  ];
  const MATCHES: Record<string, Spec[]> = {
    discrete: [
      { key: 'interval/min', label: 'From', kind: 'number' },
      { key: 'interval/max', label: 'Up to', kind: 'number' },
      { key: 'value', label: 'Or exactly', kind: 'number' },
    ],
    interpolated: [{ key: 'value', label: 'Value', kind: 'number' }],
    discreteStrings: [{ key: 'stringValue', label: 'Text', kind: 'text' }],
  };

  const kind = $derived(
    (valueAt(doc.project, child(path, 'legendKind')) as Legend['legendKind']) ?? 'discrete',
  );
</script>

<Settings owners={[path]} specs={SPECS} />
{#if kind === 'image'}
  <Settings
    owners={[path]}
    specs={[{ key: 'imageUrl', label: 'Picture', kind: 'text', span: 'full' }]}
  />
{:else}
  <ListSetting
    owner={path}
    key="legendEntries"
    noun="legend entry"
    columns={[
      { key: 'label', label: 'Label', kind: 'text' },
      { key: 'color', label: 'Colour', kind: 'text' },
      ...(MATCHES[kind] ?? []),
      { key: 'sortKey', label: 'Sort key', kind: 'text' },
    ]}
    blank={() => ({ label: 'Class', color: '#2a9d8f' })}
  />
{/if}
