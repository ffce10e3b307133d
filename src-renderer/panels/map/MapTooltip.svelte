<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { displayText, featureName, titleOf } from '../../../src-core/values/format/present';
  import { valueIn, type Row } from '../../../src-core/values/value';
  import { view } from '../../state/view.svelte';

  const { type, row, x, y }: { type: ResolvedType; row: Row; x: number; y: number } = $props();

  let width = $state(0);
  const shown = $derived(
    type.properties.filter(
      ({ name, visibleInTooltip }) => visibleInTooltip && valueIn(row, name) !== null,
    ),
  );
</script>

<div
  class="floating small"
  role="tooltip"
  bind:offsetWidth={width}
  style:left="clamp(4px, {x - width / 2}px, 100% - {width + 4}px)"
  style:top="{y}px"
  class:under={y < 120}
>
  <strong>{featureName(type, row, view.locale)}</strong>
  {#each shown as property (property.path)}
    <p class="clip">
      <span class="muted">{titleOf(property, view.locale)}</span>
      {displayText(property, valueIn(row, property.name), view.locale)}
    </p>
  {/each}
</div>

<style>
  div {
    position: absolute;
    z-index: 3;
    width: max-content;
    max-width: 240px;
    padding: 4px 8px;
    overflow-wrap: anywhere;
    pointer-events: none;
    translate: 0 calc(-100% - 12px);
  }

  .under {
    translate: 0 22px;
  }

  strong {
    font-weight: 600;
  }
</style>
