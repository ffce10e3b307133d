<script lang="ts">
  import { ChevronLeft, ChevronRight, X } from '@lucide/svelte';
  import type { SpatialPlace } from '../../../src-core/api/report';
  import { formatCount } from '../../../src-core/util/text';
  import { view } from '../../state/view.svelte';
  import IconButton from '../../ui/IconButton.svelte';

  const { place, onstep }: { place: SpatialPlace; onstep: (by: number) => void } = $props();
</script>

<div class="floating row" role="group" aria-label="Findings of {view.violation?.name}">
  <IconButton
    icon={ChevronLeft}
    label="Previous finding"
    disabled={place.total < 2}
    onclick={() => onstep(-1)}
  />
  <IconButton
    icon={ChevronRight}
    label="Next finding"
    disabled={place.total < 2}
    onclick={() => onstep(1)}
  />
  <p class="grow" aria-live="polite">
    <strong>{formatCount(place.index + 1)} of {formatCount(place.total)}</strong>
    {place.caption}
    {#if !place.place}<span class="muted">It can be drawn once the CRS is known.</span>{/if}
  </p>
  <IconButton icon={X} label="Stop showing findings" onclick={() => (view.violation = undefined)} />
</div>

<style>
  div {
    align-self: flex-start;
    max-width: 100%;
    gap: 0;
    padding: 2px;
    font-size: 12px;
  }

  p {
    padding: 0 6px;
  }

  strong {
    margin-right: 4px;
    font-weight: 600;
  }
</style>
