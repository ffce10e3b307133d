<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import Settings from '../../form/Settings.svelte';
  import type { Spec } from '../../form/spec';
  import { passPathsOf } from './passes';
  import { INCLUSION, labelled, oneOf } from './specs';
  import VendorOptions from './VendorOptions.svelte';

  const { type }: { type: ResolvedType } = $props();

  const BLENDS =
    'multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference exclusion source-over destination-in';
  const option = (name: string, label: string, suggestions?: string[]): Spec => ({
    key: `vendorOptions/${name}`,
    label,
    kind: 'text',
    suggestions,
  });
  const toggle = (name: string, label: string): Spec =>
    oneOf(`vendorOptions/${name}`, label, labelled({ true: 'Yes', false: 'No' }), 'Server decides');

  const NAMES: Spec[] = [
    { key: 'name', label: 'Name', kind: 'text' },
    { key: 'title', label: 'Title', kind: 'text' },
    { key: 'description', label: 'Description', kind: 'text' },
    INCLUSION,
  ];
  const OPTIONS: Spec[] = [
    { ...option('composite', 'Blend', BLENDS.split(' ')), placeholder: 'multiply, 0.5' },
    toggle('composite-base', 'Base for blending'),
    option('sortByGroup', 'Sort with group'),
    { key: 'semanticTypes', label: 'Semantic types', kind: 'words' },
    option('vt-attributes', 'Vector tile properties'),
    toggle('vt-coalesce', 'Merge in vector tiles'),
    toggle('vt-labels', 'Label points in tiles'),
    option('vt-label-attributes', 'Label point properties'),
    {
      key: 'transformation',
      label: 'Rendering transformation, as XML',
      kind: 'area',
      mono: true,
      span: 'full',
    },
    toggle('rt-oversample', 'Oversample it'),
  ];

  const keys = $derived(passPathsOf(type).map((path) => path.slice(type.path.length + 1)));
  const under = (key: string, specs: Spec[]): Spec[] =>
    specs.map((spec) => ({ ...spec, key: `${key}/${spec.key}` }));
</script>

{#each keys as key, index (key)}
  <h3>{keys.length > 1 ? `Set ${index + 1} of the rules` : 'In an exported SLD'}</h3>
  <div class="fields"><Settings owners={[type.path]} specs={under(key, NAMES)} /></div>
  <h3>
    Options{keys.length > 1 ? ` of set ${index + 1}` : ''} <span class="badge">Not previewed</span>
  </h3>
  <div class="fields">
    <Settings owners={[type.path]} specs={under(key, OPTIONS)} />
    <VendorOptions owner={type.path} key="{key}/vendorOptions" />
  </div>
{/each}
