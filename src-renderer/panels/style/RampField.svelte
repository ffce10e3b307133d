<script lang="ts">
  import { Plus, X } from '@lucide/svelte';
  import type { Pointer } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import type { Stop, Symbolizer } from '../../../src-core/model/symbolizer';
  import { resolveSymbolizer } from '../../../src-core/style/effective';
  import Control from '../../form/Control.svelte';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import { doc } from '../../state/document.svelte';
  import { notices } from '../../state/notices.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import { distributionQuestion } from '../../state/style-data';
  import { colour, number, numberChoices, pixels } from './specs';

  interface Props {
    type: ResolvedType;
    path: Pointer;
    symbolizer: Symbolizer;
    key: 'colorRamp' | 'sizeRamp';
  }

  const { type, path, symbolizer, key }: Props = $props();

  const ramp = $derived(symbolizer[key]);
  const stops = $derived(ramp?.stops ?? []);
  const isColour = $derived(key === 'colorRamp');
  const look = $derived(isColour ? 'color' : 'size');

  /** A new ramp runs from the lowest value of the data to the highest. */
  async function follow(property: string | undefined): Promise<void> {
    const place = `${path}/${key}`;
    if (!property) return void doc.change([{ path: place }]);
    const { color, size } = resolveSymbolizer(symbolizer);
    const [low, high] = isColour
      ? [{ color: '#ffffcc' }, { color }]
      : [{ size: size / 2 }, { size: 2 * size }];
    const before = doc.project;
    const found = await distributionQuestion(type, property)?.ask(new AbortController().signal);
    const { min = 0, max = 100 } = found?.spread ?? {};
    const ends = [
      { ...(stops[0] ?? low), value: min },
      { ...(stops.at(-1) ?? high), value: max > min ? max : min + 1 },
    ];
    if (doc.project === before) doc.change([{ path: place, value: { property, stops: ends } }]);
  }

  function write(next: Stop[], gliding?: boolean): void {
    const value = next.toSorted((a, b) => a.value - b.value);
    doc.change([{ path: `${path}/${key}/stops`, value }], gliding ? path + key : undefined);
  }

  function add(): void {
    const [before, last] = stops.slice(-2);
    if (before && last) write([...stops, { ...last, value: (before.value + last.value) / 2 }]);
  }
</script>

<Field label="{isColour ? 'Colour' : 'Size'} follows">
  {#snippet children(id)}
    <Select
      {id}
      value={ramp?.property}
      choices={numberChoices(type)}
      none="Nothing"
      onchoose={(property) => follow(property).catch((error: unknown) => notices.fail(error))}
    />
  {/snippet}
</Field>
{#if ramp}
  <div class="full stack">
    {#each stops as stop, at (at)}
      {@const label = `${isColour ? 'Colour' : 'Size'} of stop ${at + 1}`}
      <div class="stop">
        <Control
          spec={{ ...number('value', `Value of stop ${at + 1}`), required: true }}
          value={stop.value}
          onchange={(value) => write(stops.with(at, { ...stop, value: Number(value) }))}
        />
        <Control
          spec={{ ...(isColour ? colour(look, label) : pixels(look, label, 48)), required: true }}
          value={stop[look]}
          onchange={(value, gliding) => write(stops.with(at, { ...stop, [look]: value }), gliding)}
        />
        <IconButton
          icon={X}
          label="Remove stop {at + 1}"
          disabled={stops.length <= 2}
          onclick={() => write(stops.toSpliced(at, 1))}
        />
      </div>
    {/each}
    <div><button class="button tiny" onclick={add}><Plus /> Add stop</button></div>
  </div>
{/if}

<style>
  .stack {
    gap: 4px;
  }

  .stop {
    display: grid;
    grid-template-columns: minmax(0, 138px) minmax(0, 180px) auto;
    align-items: center;
    justify-content: start;
    gap: 12px;
  }
</style>
