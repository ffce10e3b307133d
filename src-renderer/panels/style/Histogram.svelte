<script lang="ts">
  import { messageOf } from '../../../src-core/model/diagnostic';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { roundest } from '../../../src-core/style/breaks';
  import { lowOf, moveBreak } from '../../../src-core/style/classes';
  import type { Spread } from '../../../src-core/style/distribution';
  import { counted } from '../../../src-core/util/text';
  import { parseText } from '../../form/spec';
  import TextBox from '../../form/TextBox.svelte';
  import { writeKey } from '../../form/write';

  const { type, property, spread }: { type: ResolvedType; property: string; spread?: Spread } =
    $props();

  let refusal = $state<string>();
  /** The break under the pointer. The rules change once, when it is let go. */
  let drag = $state<{ index: number; value: number }>();

  /** Read from the rules, so that a filter changed by hand moves its line. */
  const classes = $derived(
    (type.style?.rules ?? [])
      .map((rule, index) => ({
        rule,
        index,
        low: index === drag?.index ? drag.value : lowOf(rule),
      }))
      .filter(({ rule }) => !rule.else),
  );
  const breaks = $derived(classes.filter(({ index, low }) => index > 0 && Number.isFinite(low)));
  const most = $derived(Math.max(1, ...(spread?.histogram ?? [])));
  /** The last whole number needs room for its bar too. */
  const range = $derived(spread ? spread.max - spread.min + Number(spread.whole) || 1 : 1);

  function setBreak(index: number, value: number): string | undefined {
    try {
      const rules = moveBreak(type, index, value, spread?.whole ?? false);
      writeKey([type.path], 'style/rules', rules);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }

  function typeBreak(index: number, text: string): string | undefined {
    const parsed = parseText({ key: '', label: '', kind: 'number', required: true }, text);
    return 'problem' in parsed ? parsed.problem : setBreak(index, Number(parsed.value));
  }

  /** To the roundest number within a pixel, and never past a neighbour. */
  function follow(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (!drag || !spread) return;
    const { left, width } = event.currentTarget.parentElement!.getBoundingClientRect();
    const exact = spread.min + (range * (event.clientX - left)) / width;
    const round = roundest(exact - range / width, exact + range / width);
    const value = spread.whole ? Math.round(round) : round;
    const at = breaks.findIndex(({ index }) => index === drag?.index);
    const [low, high] = [breaks[at - 1]?.low ?? spread.min, breaks[at + 1]?.low ?? Infinity];
    if (value > low && value < high && value <= spread.max) drag.value = value;
  }

  function drop(): void {
    const moved = drag;
    drag = undefined;
    const before = classes.find(({ index }) => index === moved?.index)?.low;
    if (moved && moved.value !== before) setBreak(moved.index, moved.value);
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
    ? `, with breaks at ${breaks.map(({ low }) => low).join(', ')}`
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
      {#each breaks.filter(({ low }) => low > min && low <= max) as { index, low } (index)}
        <!-- The fields below do the same by keyboard. -->
        <i
          role="presentation"
          title="Drag to move this break"
          style:left="{(100 * (low - min)) / range}%"
          onpointerdown={(event) => {
            event.currentTarget.setPointerCapture(event.pointerId);
            drag = { index, value: low };
          }}
          onpointermove={follow}
          onlostpointercapture={drop}
        ></i>
      {/each}
    </div>
    <div class="row muted ends"><span class="grow">{short(min)}</span>{short(max)}</div>
  {/if}
</div>
{#if breaks.length > 0}
  <div class="row wrap breaks">
    <span class="muted small">Breaks</span>
    {#each breaks as { index, low } (index)}
      <TextBox
        aria-label="Break {index}"
        text={String(low)}
        oncommit={(text) => typeBreak(index, text)}
        onproblem={(problem) => (refusal = problem)}
      />
    {/each}
  </div>
  {#if refusal}<p class="error small" role="alert">{refusal}</p>{/if}
{/if}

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
    width: 11px;
    margin-left: -5px;
    background: linear-gradient(var(--text), var(--text)) center / 1px 100% no-repeat;
    cursor: ew-resize;
    touch-action: none;
  }

  i::before {
    position: absolute;
    top: -4px;
    width: 11px;
    height: 11px;
    box-sizing: border-box;
    border: 1.5px solid var(--text);
    border-radius: 50%;
    background: var(--surface);
    content: '';
  }

  i:hover::before {
    background: var(--accent);
  }

  .breaks :global(.input) {
    width: 86px;
  }

  .ends {
    font-size: 11px;
  }
</style>
