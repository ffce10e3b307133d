<script lang="ts">
  import type { Guess, SourceOption } from '../../../src-core/data/store';
  import type { Source } from '../../../src-core/model/project';
  import CrsButton from '../../form/CrsButton.svelte';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import TextBox from '../../form/TextBox.svelte';

  interface Props {
    guesses: Guess[];
    source: Source;
    onoverride: (option: SourceOption, value: string | undefined) => void;
  }

  const { guesses, source, onoverride }: Props = $props();

  function labelOf({ value, valueLabel, choices }: Guess): string {
    const choice = choices?.find((each) => each.value === value);
    return valueLabel ?? choice?.label ?? value ?? 'Unknown';
  }
</script>

<div class="guesses">
  {#each guesses as guess (guess.option)}
    {@const chosen = source[guess.option]}
    {@const found = chosen === undefined ? labelOf(guess) : 'Work it out from the file'}
    {@const choose = (value: string | undefined): void => onoverride(guess.option, value)}
    <Field label={guess.label}>
      {#snippet children(id)}
        {#if guess.option === 'crs'}
          <CrsButton {id} code={chosen ?? guess.value} none={found} onchoose={choose} />
        {:else if guess.choices}
          <Select
            {id}
            value={chosen}
            none={found}
            choices={guess.choices.map(({ value, label, sample }) => ({
              value,
              label: sample ? `${label}: ${sample}` : label,
            }))}
            onchoose={choose}
          />
        {:else}
          <TextBox
            {id}
            text={chosen ?? ''}
            placeholder={found}
            oncommit={(text) => choose(text || undefined)}
          />
        {/if}
        <p class={['small', guess.sure ? 'muted' : 'warning']}>{guess.evidence}</p>
        {#if guess.option === 'crs' && !guess.sure && guess.choices?.[0]}
          {@const { value, label } = guess.choices[0]}
          <div>
            <button type="button" class="button tiny" title={label} onclick={() => choose(value)}>
              Use {value}
            </button>
          </div>
        {/if}
      {/snippet}
    </Field>
  {/each}
</div>

<style>
  .guesses {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(240px, 1fr));
    align-items: start;
    gap: 10px 14px;
  }

  p {
    overflow-wrap: anywhere;
  }
</style>
