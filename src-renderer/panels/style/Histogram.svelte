<script lang="ts">
  import type { Rule } from '../../../src-core/model/style';
  import { tryParseFilter } from '../../../src-core/values/cql';
  import { nodesOf } from '../../../src-core/values/cql/tree';
  import type { Spread } from '../../../src-core/style/distribution';
  import { counted } from '../../../src-core/util/text';

  const { property, spread, rules }: { property: string; spread?: Spread; rules: Rule[] } =
    $props();

  /** Read from the rules, so that a filter changed by hand moves its line. */
  const classes = $derived(
    rules.filter((rule) => !rule.else).map((rule) => ({ rule, low: lowOf(rule) })),
  );
  const breaks = $derived(
    classes.flatMap(({ low }) => (spread && low > spread.min && low <= spread.max ? low : [])),
  );
  const most = $derived(Math.max(1, ...(spread?.histogram ?? [])));
  /** The last whole number needs room for its bar too. */
  const range = $derived(spread ? spread.max - spread.min + Number(spread.whole) || 1 : 1);

  function lowOf({ filter = '' }: Rule): number {
    const parsed = tryParseFilter(filter);
    for (const node of parsed ? nodesOf(parsed) : []) {
      if (node.kind === 'compare' && node.operator.startsWith('>') && node.right.kind === 'literal')
        return Number(node.right.value);
    }
    return -Infinity;
  }

  function colourAt(value: number): string | undefined {
    const { color, colorRamp } =
      classes.findLast(({ low }) => low <= value)?.rule.symbolizers.at(-1) ?? {};
    const above = colorRamp?.stops.find((stop) => stop.value > value);
    const below = colorRamp?.stops.findLast((stop) => stop.value <= value);
    if (!above || !below) return (above ?? below)?.color ?? color;
    return `color-mix(in srgb, ${above.color} ${(100 * (value - below.value)) / (above.value - below.value)}%, ${below.color})`;
  }

  const short = (value: number): number =>
    Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4));
</script>

<div
  class="chart"
  role="img"
  aria-label="Histogram of {property}{breaks.length > 0
    ? `, with breaks at ${breaks.join(', ')}`
    : ''}"
>
  {#if spread}
    {@const { min, max, histogram } = spread}
    <div class="bars">
      {#each histogram as count, index (index)}
        <span
          title={counted(count, 'feature')}
          style:height="max({count ? 2 : 0}px, {(100 * count) / most}%)"
          style:background={colourAt(min + (range * (index + 0.5)) / histogram.length)}
        ></span>
      {/each}
      {#each breaks as value, index (index)}
        <i style:left="{(100 * (value - min)) / range}%"></i>
      {/each}
    </div>
    <div class="row muted ends"><span class="grow">{short(min)}</span>{short(max)}</div>
  {/if}
</div>

<style>
  .chart {
    height: 68px;
  }

  .bars {
    position: relative;
    display: flex;
    align-items: flex-end;
    gap: 1px;
    height: 52px;
    border-bottom: 1px solid var(--control-line);
  }

  .bars span {
    flex: 1;
    border-radius: 2px 2px 0 0;
    background: var(--accent);
    box-shadow: inset 0 0 0 1px #80808050;
  }

  i {
    position: absolute;
    inset-block: 0 -4px;
    border-left: 1px solid var(--text);
  }

  .ends {
    font-size: 11px;
  }
</style>
