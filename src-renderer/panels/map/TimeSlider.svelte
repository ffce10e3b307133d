<script lang="ts">
  import { Clock } from '@lucide/svelte';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { isNumeric } from '../../../src-core/model/value-types';
  import { displayText, titleOf } from '../../../src-core/values/format/present';
  import { view } from '../../state/view.svelte';
  import { preview } from './preview.svelte';

  const { type, range }: { type: ResolvedType; range: [number, number] } = $props();
  const STEPS = 200;

  const property = $derived(
    type.properties.find(({ name }) => name === type.timelineConfig?.startTimeProperty),
  );
  const path = $derived(type.path);
  /** The step past the last shows the features of all times. */
  let step = $state(STEPS + 1);
  const at = $derived(
    step > STEPS ? undefined : Math.ceil(range[0] + ((range[1] - range[0]) * step) / STEPS),
  );
  const text = $derived.by(() => {
    if (at === undefined || !property) return 'All times';
    if (isNumeric(property.type)) return displayText(property, at, view.locale);
    const moment = new Date(at).toJSON() ?? '';
    return displayText(
      property,
      moment.slice(0, property.type === 'datetime' ? 19 : 10),
      view.locale,
    );
  });

  $effect(() => {
    void path;
    return () => (step = STEPS + 1);
  });

  $effect(() => {
    preview.time = at === undefined ? undefined : { typePath: path, at };
    return () => (preview.time = undefined);
  });
</script>

{#if property}
  <label class="floating row small">
    <Clock />
    <span class="clip name">{titleOf(property, view.locale)}</span>
    <input
      class="grow"
      type="range"
      min="0"
      max={STEPS + 1}
      aria-label="Time"
      aria-valuetext={text}
      bind:value={step}
    />
    <span class="clip moment">{text}</span>
  </label>
{/if}

<style>
  label {
    max-width: 420px;
    padding: 5px 9px;
  }

  .name {
    max-width: 25%;
  }

  .moment {
    width: 104px;
    font-variant-numeric: tabular-nums;
    text-align: right;
  }
</style>
