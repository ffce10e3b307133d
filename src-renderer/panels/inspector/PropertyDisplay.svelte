<script lang="ts">
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import { choicesOf } from '../../../src-core/model/file/schema';
  import { isNumeric, VALUE_TYPES } from '../../../src-core/model/value-types';
  import { displayKindOf } from '../../../src-core/values/format/present';
  import { formatProblem, formatString } from '../../../src-core/values/format/string-format';
  import type { Value } from '../../../src-core/values/value';
  import Setting from '../../form/Setting.svelte';
  import Settings from '../../form/Settings.svelte';
  import { choicesFrom, type Spec } from '../../form/spec';
  import { writeKey } from '../../form/write';
  import { doc } from '../../state/document.svelte';
  import { sources } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import { displayFlags, specsOfKind, VIEWER_SPECS } from './display-specs';
  import LegendEditor from './LegendEditor.svelte';
  import { sharedTypeOf } from './shared-type';

  interface Props {
    properties: ResolvedProperty[];
    first: ResolvedProperty;
    type: ResolvedType | undefined;
  }

  const { properties, first, type }: Props = $props();
  const NUMBER_FORMATS = ['{0:N0}', '{0:N2}', '{0:0.0%}', '{0:D5}', '€ {0:#,##0.00}'];
  const DATE_FORMATS = ['{0:yyyy-MM-dd}', '{0:d MMMM yyyy}', '{0:dd-MM-yyyy HH:mm}'];
  const EXAMPLES: Partial<Record<ResolvedProperty['type'], Value>> = {
    date: '2016-05-02',
    time: '09:05:00',
    datetime: '2016-05-02T09:05:00',
    boolean: true,
  };

  const single = $derived(properties.length === 1);
  const owners = $derived(properties.map(({ path }) => path));
  const shared = $derived(single ? sharedTypeOf(first) : undefined);
  const family = $derived(VALUE_TYPES[first.type].family);
  const siblings = $derived(type?.properties ?? []);
  const sharedLegends = $derived(Object.keys(doc.project.legends ?? {}));

  const exampleValue = $derived.by((): Value => {
    const profile = type && sources.profileOf(type, first);
    const real = profile?.type === first.type ? profile.max : undefined;
    return (
      real ?? EXAMPLES[first.type] ?? { integer: 1234, real: 1234.5 }[family as string] ?? 'abc'
    );
  });

  const specs: Spec[] = $derived([
    {
      key: 'display',
      label: 'Shown as',
      kind: 'choice',
      choices: choicesFrom(choicesOf('DisplayKind')),
      none: single
        ? `Automatic (${displayKindOf({ ...first, display: shared?.display })})`
        : 'Automatic',
    },
    {
      key: 'section',
      label: 'Section',
      kind: 'text',
      suggestions: [...new Set(siblings.flatMap(({ section }) => section ?? []))],
    },
  ]);

  function example(format: string): string {
    const options = { locale: view.locale, type: first.type };
    return (
      formatProblem(format) ??
      `${String(exampleValue)} → ${formatString(format, exampleValue, options)}`
    );
  }
</script>

<Settings {owners} {shared} {specs} />
<Setting
  {owners}
  spec={{
    key: 'stringFormat',
    label: 'Format',
    kind: 'text',
    mono: true,
    span: 'double',
    fallback: shared?.stringFormat,
    placeholder: family === 'temporal' ? 'Such as {0:d MMMM yyyy}' : 'Such as {0:N1} m²',
    suggestions: isNumeric(first.type)
      ? NUMBER_FORMATS
      : family === 'temporal'
        ? DATE_FORMATS
        : undefined,
  }}
  {example}
/>
{#if single}
  <Settings
    {owners}
    {shared}
    specs={specsOfKind(
      displayKindOf(first),
      siblings.map(({ name }) => name),
    )}
  />
{/if}
<div class="full fields">
  <Settings {owners} {shared} specs={displayFlags(family === 'text')} />
</div>

<h4>In a csWeb viewer</h4>
<Settings {owners} {shared} specs={VIEWER_SPECS} />

{#if single}
  <h4>Legend</h4>
  {#if sharedLegends.length > 0}
    <Settings
      {owners}
      {shared}
      specs={[
        {
          key: 'legendType',
          label: 'Shared legend',
          kind: 'choice',
          choices: choicesFrom(sharedLegends),
        },
      ]}
    />
  {/if}
  {#if first.legendType !== undefined && sharedLegends.includes(first.legendType)}
    <LegendEditor path={child('/legends', first.legendType)} />
  {:else if first.declared.legend}
    <LegendEditor path={child(first.path, 'legend')} />
    <div class="full">
      <button class="button" onclick={() => writeKey(owners, 'legend', undefined)}>
        Remove the legend
      </button>
    </div>
  {:else}
    <div class="full">
      <button
        class="button"
        onclick={() =>
          writeKey(
            owners,
            'legend',
            first.legend ?? { legendKind: 'discrete', visualAspect: 'fillColor' },
          )}
      >
        Give it its own legend
      </button>
    </div>
  {/if}
{/if}
