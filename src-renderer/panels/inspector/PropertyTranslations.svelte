<script lang="ts">
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedProperty } from '../../../src-core/model/resolve';
  import Settings from '../../form/Settings.svelte';
  import type { Spec } from '../../form/spec';
  import Languages from './Languages.svelte';
  import { sharedTypeOf } from './shared-type';

  const { property }: { property: ResolvedProperty } = $props();

  function specsFor(locale: string): Spec[] {
    const keyOf = (...segments: string[]): string => child('languages', locale, ...segments);
    return [
      { key: keyOf('title'), label: 'Title', kind: 'text' },
      { key: keyOf('section'), label: 'Section', kind: 'text' },
      { key: keyOf('description'), label: 'Description', kind: 'text', span: 'double' },
      ...(property.declared.values ?? []).map(({ value, label }): Spec => ({
        key: keyOf('options', String(value)),
        label: label ?? String(value),
        kind: 'text',
      })),
    ];
  }
</script>

<Languages>
  {#snippet children(locale)}
    <Settings owners={[property.path]} shared={sharedTypeOf(property)} specs={specsFor(locale)} />
  {/snippet}
</Languages>
