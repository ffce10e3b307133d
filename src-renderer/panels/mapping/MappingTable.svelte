<script lang="ts">
  import { SvelteMap } from 'svelte/reactivity';
  import type { Match } from '../../../src-core/data/match';
  import type { LayerReport } from '../../../src-core/data/profile/report';
  import { propertiesByPath, unfilledPaths } from '../../../src-core/model/mapped-paths';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import { Asked } from '../../state/asked.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { readingOf } from '../../state/reading';
  import { inProject } from '../../state/sources.svelte';
  import MappingLine from './MappingLine.svelte';

  interface Props {
    type: ResolvedType;
    report: LayerReport;
    matches: Match[];
    onfailing: () => void;
  }

  const { type, report, matches, onfailing }: Props = $props();

  const preview = new Asked(() => ({
    key: readingOf(type),
    subject: type.path,
    ask: (signal) => jobs.run('mappingPreview', inProject(type.name), { signal }),
  }));
  const lines = $derived(new Map(preview.value?.lines.map((line) => [line.path, line])));
  const unread = $derived(preview.value?.unread ?? []);
  const unfilled = $derived.by(() => {
    const read = [...lines.values()].flatMap(({ path, field }) =>
      field === undefined ? [] : path,
    );
    return preview.value ? unfilledPaths(type, new Set(read)) : [];
  });

  const toggled = new SvelteMap<string, boolean>();
  const wanted = $derived([...unfilled, ...Object.keys(type.source?.mapping ?? {})]);
  /** A standard nests hundreds of optional properties, so those stay folded until they are used. */
  const isUnfolded = (path: string): boolean =>
    toggled.get(path) ?? wanted.some((one) => one.startsWith(`${path}.`));

  function shown(properties: ResolvedProperty[], prefix = '', depth = 0): [string, number][] {
    return properties.flatMap(({ name, type: valueType, properties: nested = [] }) => {
      const path = prefix + name;
      const isOpen = valueType === 'object' && isUnfolded(path);
      return [[path, depth], ...(isOpen ? shown(nested, `${path}.`, depth + 1) : [])];
    });
  }
</script>

<div class="scroll grow">
  <table class="table" aria-label="Mapping of {type.name}">
    <thead>
      <tr>
        <th class="property">Property</th>
        <th class="origin">Filled from</th>
        <th>Before and after</th>
        <th class="state">Rows that fail</th>
      </tr>
    </thead>
    <tbody>
      {#each new Map(shown(type.properties)) as [path, depth] (path)}
        <MappingLine
          {type}
          {path}
          {depth}
          {report}
          {unread}
          {onfailing}
          property={propertiesByPath(type).get(path)!}
          line={lines.get(path)}
          match={matches.find((one) => one.path === path)}
          isUnfilled={unfilled.includes(path)}
          isUnfolded={isUnfolded(path)}
          onfold={() => toggled.set(path, !isUnfolded(path))}
        />
      {/each}
    </tbody>
  </table>
</div>
<div class="row wrap unread small" role="status">
  {#if preview.failure}
    <span class="error">{preview.failure}</span>
  {:else if unread.length > 0}
    <span class="muted">Fields that nothing reads:</span>
    {#each unread as name (name)}<span class="badge warning">{name}</span>{/each}
  {:else if preview.value}
    <span class="muted">Every field of the source is read.</span>
  {/if}
</div>

<style>
  table {
    min-width: 760px;
    table-layout: fixed;
  }

  /* Nearly every cell here is there to be filled in, so the controls show. */
  table :global(.input:not([aria-invalid='true'])) {
    border-color: var(--control-line);
  }

  table :global(.input) {
    background-color: var(--surface);
  }

  table :global(select.input) {
    background: var(--surface) var(--chevron) right 3px center / 16px no-repeat;
  }

  .property {
    width: 24%;
  }

  .origin {
    width: 34%;
  }

  .state {
    width: 112px;
  }

  .unread {
    flex: none;
    max-height: 76px;
    padding: 7px 10px;
    overflow-y: auto;
    border-top: 1px solid var(--line);
  }
</style>
