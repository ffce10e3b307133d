<script lang="ts">
  import type { FieldProfile } from '../../../src-core/data/profile/report';
  import { formatCount } from '../../../src-core/util/text';
  import { percentage } from './rules-summary';
  import Bars from '../../ui/Bars.svelte';

  const { profile, count }: { profile: FieldProfile; count: number } = $props();
  const TOP_SHOWN = 6;
  const FEW_VALUES = 12;

  const facts = $derived(
    [
      [
        'Empty',
        `${formatCount(profile.nulls)} of ${formatCount(count)} (${percentage(profile.nulls, count)})`,
      ],
      ['Distinct', `${profile.distinctIsEstimate ? 'about ' : ''}${formatCount(profile.distinct)}`],
      ['Lowest', profile.min],
      ['Highest', profile.max],
      ['Longest', profile.longest === undefined ? undefined : `${profile.longest} characters`],
    ].filter(([, value]) => value !== undefined),
  );
  const top = $derived(profile.top?.slice(0, TOP_SHOWN) ?? []);
</script>

<dl class="double">
  {#each facts as [label, value] (label)}
    <dt class="muted">{label}</dt>
    <dd class="clip" title={String(value)}>{value}</dd>
  {/each}
</dl>
<div class="double small">
  {#if profile.histogram && (profile.distinct > FEW_VALUES || top.length === 0)}
    <Bars counts={profile.histogram} label="Histogram of {profile.name}" height={76} />
    <p class="row muted">
      <span class="grow clip">{profile.min}</span><span class="clip">{profile.max}</span>
    </p>
  {:else}
    <ul aria-label="Commonest values">
      {#each top as { value, count: rows }, index (index)}
        <li class="row" style:--share="{(100 * rows) / count}%">
          <span class="grow clip">{value}</span><span>{formatCount(rows)}</span>
        </li>
      {/each}
    </ul>
  {/if}
</div>

<style>
  dl {
    display: grid;
    grid-template-columns: 64px minmax(0, 1fr);
    gap: 2px 8px;
  }

  li {
    margin-bottom: 1px;
    padding: 0 5px;
    border-radius: 3px;
    background: linear-gradient(to right, var(--accent-soft) var(--share), transparent 0);
  }
</style>
