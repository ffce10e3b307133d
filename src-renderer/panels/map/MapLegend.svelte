<script lang="ts">
  import { ChevronDown, ChevronUp } from '@lucide/svelte';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { legendOf, linesInUse } from '../../../src-core/style/legend';
  import type { Tally } from '../../../src-core/style/tally';
  import { titleOf } from '../../../src-core/values/format/present';
  import { formatString } from '../../../src-core/values/format/string-format';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';
  import { swatchSize } from '../symbols/draw-swatch';
  import Picture from '../symbols/Picture.svelte';
  import Swatch from '../symbols/Swatch.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import type { Scene } from './scene.svelte';

  const { scene, tally }: { scene: Scene; tally?: Tally } = $props();
  const MOST_LINES = 100;

  let isOpen = $state(true);

  const shared = $derived(doc.project.legends);
  const legend = $derived(scene.styled && legendOf(scene.styled, shared, view.locale));
  const lines = $derived(linesInUse(legend?.lines ?? [], tally).slice(0, MOST_LINES));
  const symbolizers = $derived(lines.flatMap((line) => line.symbolizers));
  const isThematic = $derived((legend?.lines.length ?? 0) > 1);
  const totals = $derived(scene.styled?.legendExpr ?? []);
  /** A thematic legend needs the room, and the other types are in the list beside the map. */
  const types = $derived(
    isOpen && !isThematic
      ? scene.types.toReversed()
      : [scene.styled ?? scene.types.at(-1) ?? []].flat(),
  );
</script>

{#snippet details(type: ResolvedType)}
  {#if legend?.picture}<Picture path={legend.picture} alt="Legend of {type.name}" />{/if}
  {#if isThematic}
    <ul>
      {#each lines as line, index (index)}
        <li class="row line">
          <Swatch
            {type}
            symbolizers={line.symbolizers}
            size={swatchSize(line.symbolizers, symbolizers)}
          />
          <span class="clip" title={line.label}>{line.label}</span>
        </li>
      {/each}
    </ul>
  {/if}
  {#each totals as { title, name, description, stringFormat }, index (index)}
    <p class="row line total" title={description}>
      <span class="grow clip muted">{title ?? name}</span>
      {formatString(stringFormat || '{0:#,0.##}', tally?.totals[index] ?? null, {
        locale: view.locale,
      })}
    </p>
  {/each}
{/snippet}

{#if types.length > 0}
  <div class="floating legend small">
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <ul class="grow types" aria-label="Legend" tabindex="0">
      {#each types as type (type.path)}
        {@const isStyled = type === scene.styled}
        <li>
          <button
            class="row"
            class:current={type === view.type}
            onclick={() => view.selectItem(type.path)}
          >
            {#if !isStyled || !isThematic}<Swatch {type} />{/if}
            <span class="clip">{titleOf(type, view.locale)}</span>
            {#if isStyled && legend?.heading}<span class="clip muted heading">
                {legend.heading}
              </span>{/if}
          </button>
          {#if isStyled && isOpen}{@render details(type)}{/if}
        </li>
      {/each}
    </ul>
    <span class="fold">
      <IconButton
        icon={isOpen ? ChevronDown : ChevronUp}
        label={isOpen ? 'Fold the legend' : 'Unfold the legend'}
        onclick={() => (isOpen = !isOpen)}
      />
    </span>
  </div>
{/if}

<style>
  .legend {
    position: relative;
    display: flex;
    align-self: flex-start;
    max-width: 62%;
    min-height: 0;
    max-height: min(36%, 320px);
  }

  .types {
    padding: 5px 10px 5px 8px;
    overflow: auto;
  }

  .fold {
    position: absolute;
    top: 3px;
    right: 2px;
  }

  button {
    max-width: 100%;
    height: 20px;
    padding-right: 18px;
  }

  .current {
    font-weight: 600;
  }

  .heading {
    font-weight: 400;
  }

  .line {
    min-height: 18px;
  }

  .total {
    gap: 12px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
