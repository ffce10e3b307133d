<script lang="ts">
  import { ArrowLeftRight } from '@lucide/svelte';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import type { Classification } from '../../../src-core/model/style';
  import {
    canClassify,
    DEFAULT_CLASSES,
    DEFAULT_METHOD,
    MOST_CATEGORIES,
    MOST_CLASSES,
  } from '../../../src-core/style/classify';
  import { resolveSymbolizer } from '../../../src-core/style/effective';
  import { PALETTES } from '../../../src-core/style/palettes';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import Settings from '../../form/Settings.svelte';
  import { choicesFrom, type Choice } from '../../form/spec';
  import { Asked } from '../../state/asked.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import { distributionQuestion } from '../../state/style-data';
  import { changeRecipe } from './edits';
  import Histogram from './Histogram.svelte';
  import { labelled, mainSpecs, propertyChoices } from './specs';

  const { type, recipe }: { type: ResolvedType; recipe: Classification } = $props();

  const ASPECTS = labelled({ color: 'Colour', size: 'Size' });
  const METHODS = labelled({
    'natural-breaks': 'Natural breaks',
    quantile: 'Quantiles',
    'equal-interval': 'Equal intervals',
  });
  const COUNTS = choicesFrom(Array.from({ length: MOST_CLASSES - 1 }, (_, at) => String(at + 2)));

  const distribution = new Asked(() => distributionQuestion(type, recipe.property));
  const rules = $derived(type.style?.rules ?? []);
  const made = $derived(rules.filter((rule) => !rule.else).length);
  const isSize = $derived(recipe.aspect === 'size');
  const palettes = $derived(
    PALETTES.filter(
      ({ group }) =>
        group !== (recipe.kind === 'categories' ? 'Two ways from the middle' : 'Distinct'),
    ),
  );

  /** The symbolizer of each rule that shows the value; its other keys are set for all at once. */
  const at = $derived(
    Math.max(0, rules[0]?.symbolizers.findIndex(({ kind }) => !isSize || kind !== 'fill') ?? 0),
  );
  const first = $derived(rules[0]?.symbolizers[at]);
  const owners = $derived(
    rules.flatMap(({ symbolizers }, index) =>
      symbolizers[at]?.kind === first?.kind
        ? `${type.path}/style/rules/${index}/symbolizers/${at}`
        : [],
    ),
  );
  const commonSpecs = $derived(
    first
      ? mainSpecs(first.kind, type).filter(({ key }) => key !== (isSize ? 'size' : 'color'))
      : [],
  );
  const colourOwners = $derived(owners.slice(0, made));

  function change(patch: Partial<Classification>): void {
    void changeRecipe(type, patch);
  }
</script>

{#snippet choice(
  label: string,
  key: keyof Classification,
  value: string | number,
  choices: Choice[],
)}
  <Field {label}>
    {#snippet children(id)}
      <Select
        {id}
        value={String(value)}
        {choices}
        onchoose={(chosen) => change({ [key]: key === 'classes' ? Number(chosen) : chosen })}
      />
    {/snippet}
  </Field>
{/snippet}

<div class="fields">
  {@render choice(
    'Property',
    'property',
    recipe.property,
    propertyChoices(type, (each) => canClassify(each, recipe.kind)),
  )}
  {@render choice('Shown as', 'aspect', recipe.aspect ?? 'color', ASPECTS)}
  {#if recipe.kind === 'classes'}
    {@render choice('Method', 'method', recipe.method ?? DEFAULT_METHOD, METHODS)}
    {@render choice('Number of classes', 'classes', recipe.classes ?? DEFAULT_CLASSES, COUNTS)}
  {/if}
</div>

<div class="row wrap palettes" role="group" aria-label="Palettes, all safe for colour blindness">
  {#each isSize ? [] : palettes as palette (palette.name)}
    <button
      class="palette"
      aria-label={palette.label}
      title={palette.label}
      aria-pressed={palette.name === recipe.palette}
      onclick={() => change({ palette: palette.name })}
    >
      {#each recipe.reversed ? palette.colours.toReversed() : palette.colours as colour (colour)}
        <span style:background={colour}></span>
      {/each}
    </button>
  {/each}
  <IconButton
    icon={ArrowLeftRight}
    label="Reverse the order"
    aria-pressed={recipe.reversed ?? false}
    onclick={() => change({ reversed: recipe.reversed ? undefined : true })}
  />
  {#if isSize}<span class="muted small">
      {recipe.reversed ? 'Large to small' : 'Small to large'}
    </span>{/if}
</div>

{#if distribution.failure}
  <p class="note error">{distribution.failure}</p>
{:else if recipe.kind !== 'categories'}
  <Histogram {type} property={recipe.property} spread={distribution.value?.spread} />
{/if}
{#if recipe.kind === 'classes' && made < (recipe.classes ?? DEFAULT_CLASSES)}
  <p class="muted small">
    Many features share a value, so there are fewer classes than you asked for.
  </p>
{:else if recipe.kind === 'categories' && made >= MOST_CATEGORIES}
  <p class="muted small">
    At most {MOST_CATEGORIES} values get a look of their own. The rest fall under Other.
  </p>
{/if}

{#if first}
  <div class="fields" role="group" aria-label="For all classes">
    <Settings
      owners={colourOwners}
      shared={resolveSymbolizer(first)}
      specs={commonSpecs.filter(({ key }) => key === 'color')}
    />
    <Settings
      {owners}
      shared={resolveSymbolizer(first)}
      specs={commonSpecs.filter(({ key }) => key !== 'color')}
    />
  </div>
{/if}

<style>
  .palettes {
    gap: 9px;
  }

  .palette {
    display: flex;
    width: 54px;
    height: 18px;
    border-radius: 4px;
    box-shadow: 0 0 0 1px var(--line);
    overflow: hidden;
  }

  .palette[aria-pressed='true'] {
    box-shadow:
      0 0 0 1px var(--surface),
      0 0 0 3px var(--accent);
  }

  .palette:focus-visible {
    outline-offset: 3px;
  }

  .palette span {
    flex: 1;
    height: 100%;
  }
</style>
