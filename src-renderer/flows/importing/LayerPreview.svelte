<script lang="ts">
  import type { LayerReport } from '../../../src-core/data/profile/report';
  import type { Guess, SourceOption } from '../../../src-core/data/store';
  import { counted } from '../../../src-core/util/text';
  import { textOf } from '../../../src-core/values/convert';
  import { valueIn } from '../../../src-core/values/value';
  import Findings from './Findings.svelte';
  import Guesses from './Guesses.svelte';

  interface Props {
    layer: LayerReport;
    onoverride: (option: SourceOption, value: string | undefined) => void;
  }

  const { layer, onoverride }: Props = $props();

  const facts = $derived([
    layer.format,
    counted(layer.count, 'row'),
    counted(layer.fields.length, 'field'),
    layer.geometries[0]?.spec.type ?? 'no geometry',
  ]);

  const FEW_GUESSES = 4;
  const isUpFront = ({ sure, option }: Guess): boolean =>
    !sure || option in layer.source || layer.schema.guesses.length <= FEW_GUESSES;
  const folded = $derived(layer.schema.guesses.filter((guess) => !isUpFront(guess)));
</script>

<p class="muted">{facts.join(' · ')}</p>
<Guesses guesses={layer.schema.guesses.filter(isUpFront)} source={layer.source} {onoverride} />
{#if layer.fields.length > 0}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="sample" role="region" aria-label="First rows" tabindex="0">
    <table class="table small">
      <thead>
        <tr>
          {#each layer.fields as { name, type } (name)}<th>
              <strong>{name}</strong>
              {type}
            </th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each layer.sample as row, index (index)}
          <tr>
            {#each layer.fields as { name } (name)}<td class="clip">
                {textOf(valueIn(row, name) ?? '')}
              </td>{/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
{/if}
<Findings diagnostics={layer.diagnostics.filter(({ code }) => code !== 'crs-unknown')} />
{#if folded.length > 0}
  <details>
    <summary>
      How it was read: {folded
        .map(({ label }) => label.toLowerCase())
        .slice(0, 4)
        .join(', ')} and more
    </summary>
    <Guesses guesses={folded} source={layer.source} {onoverride} />
  </details>
{/if}

<style>
  .sample {
    flex: none;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  td {
    max-width: 200px;
    height: 24px;
  }

  tr:last-child td {
    border-bottom: 0;
  }

  strong {
    color: var(--text);
    font-weight: 600;
  }
</style>
