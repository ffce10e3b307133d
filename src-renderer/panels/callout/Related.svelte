<script lang="ts">
  import type { DesignedRow } from '../../../src-core/data/profile/report';
  import { formatCount } from '../../../src-core/util/text';
  import { featureName } from '../../../src-core/values/format/present';
  import type { Relation } from '../../../src-core/values/relations';
  import { valueIn } from '../../../src-core/values/value';
  import { Asked } from '../../state/asked.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { inProject } from '../../state/sources.svelte';
  import { view, type FeaturePick } from '../../state/view.svelte';
  import { valuesKeyOf } from '../../state/style-data';

  interface Props {
    relations: Relation[];
    /** Shown when no feature is found. */
    fallback?: string;
    onfollow: (feature: Omit<FeaturePick, 'by'>) => void;
  }

  interface Found {
    rows: (DesignedRow & Pick<Relation, 'type'>)[];
    count: number;
  }

  const { relations, fallback, onfollow }: Props = $props();
  const MOST_VALUES = 50;
  const MOST_READ = 500;

  let shown = $state(5);

  const found = new Asked(() => {
    const readable = relations.filter(({ type }) => valuesKeyOf(type));
    const searches = readable.flatMap((each) =>
      each.values.slice(0, MOST_VALUES).map((text) => ({ ...each, text })),
    );
    return {
      key: JSON.stringify(
        searches.map(({ type, target, text }) => [valuesKeyOf(type), target.name, text]),
      ),
      ask: (signal) => Promise.all(searches.map((each) => search(each, signal))),
    };
  });
  const features = $derived(found.value?.flatMap(({ rows }) => rows) ?? []);
  const total = $derived(found.value?.reduce((sum, { count }) => sum + count, 0) ?? 0);

  /** The table's filters are looser than a relation, which needs the very same value. */
  async function search(
    { type, target, text }: Relation & { text: string },
    signal: AbortSignal,
  ): Promise<Found> {
    const operator = target.list || target.type === 'json' ? ('contains' as const) : ('=' as const);
    const selection = { filters: [{ property: target.name, operator, text }] };
    const input = { ...inProject(type.name), selection, offset: 0, limit: MOST_READ };
    const page = await jobs.run('tablePage', input, { signal });
    const rows = page.rows.filter(({ values }) =>
      [valueIn(values, target.name)].flat().map(String).includes(text),
    );
    return {
      rows: rows.map((row) => ({ ...row, type })),
      count: page.total - page.rows.length + rows.length,
    };
  }
</script>

{#each features.slice(0, shown) as { type, row, values }, index (index)}
  <button class="link" onclick={() => onfollow({ typeName: type.name, row })}>
    {featureName(type, values, view.locale)}
  </button>
{:else}
  <span class:muted={!fallback} title={found.failure}>
    {fallback || (found.pending ? '…' : '–')}
  </span>
{/each}
{#if features.length > shown}
  <button class="muted" onclick={() => (shown += 50)}>Show more of the {formatCount(total)}</button>
{:else if total > features.length}
  <span class="muted">and {formatCount(total - features.length)} more</span>
{/if}

<style>
  button {
    display: block;
  }

  .link {
    color: var(--accent);
    text-decoration: underline;
    text-underline-offset: 2px;
  }
</style>
