<script lang="ts">
  import { Plus } from '@lucide/svelte';
  import type { Pointer } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { defaultStyleOf, shapeKindsOf } from '../../../src-core/style/appearance';
  import { canClassify } from '../../../src-core/style/classify';
  import { singleSymbolOf } from '../../../src-core/style/effective';
  import { activeLegendOf } from '../../../src-core/style/legend-rules';
  import Settings from '../../form/Settings.svelte';
  import { preview } from '../map/preview.svelte';
  import { Asked } from '../../state/asked.svelte';
  import { doc } from '../../state/document.svelte';
  import { drawnPasses, tallyQuestion } from '../../state/style-data';
  import { addLabels, addPass, modeOf, setMode, type Mode } from './edits';
  import { passPathsOf } from './passes';
  import Recipe from './Recipe.svelte';
  import RuleList from './RuleList.svelte';
  import { singleSymbolGroups } from './specs';

  const { type }: { type: ResolvedType } = $props();

  const MODES: [Mode, string, string][] = [
    ['single', 'Single symbol', 'One look for every feature'],
    ['categories', 'Categories', 'A look for each value of a property'],
    ['classes', 'Classes', 'A look for each range of a number'],
    ['ramp', 'Ramp', 'A blend that follows a number'],
    ['rules', 'Rules', 'Filters and scales of your own'],
  ];

  let openRule = $state<Pointer>();

  const mode = $derived(modeOf(type));
  const passes = $derived(drawnPasses(type));
  const tally = new Asked(
    () => (mode === 'single' ? undefined : tallyQuestion(type, passes, preview.scale)),
    150,
  );
  const legend = $derived(activeLegendOf(type, doc.project.legends));
  const iconWidth = $derived(singleSymbolOf(type).find(({ kind }) => kind === 'marker')?.size);

  function isPossible(each: Mode): boolean {
    return (
      each === 'single' ||
      each === 'rules' ||
      type.properties.some((property) => canClassify(property, each))
    );
  }

  async function choose(chosen: Mode): Promise<void> {
    await setMode(type, chosen);
    openRule =
      chosen === 'rules' && type.style?.rules?.length === 1
        ? `${type.path}/style/rules/0`
        : undefined;
  }
</script>

<div class="row wrap">
  <div class="modes" role="group" aria-label="Kind of map">
    {#each MODES as [id, label, help] (id)}
      <button
        class="button"
        aria-pressed={id === mode}
        disabled={!isPossible(id)}
        title={isPossible(id) ? help : `${type.name} has no property that suits this`}
        onclick={() => choose(id)}
      >
        {label}
      </button>
    {/each}
  </div>
  <span class="grow"></span>
  <button class="button" onclick={() => (openRule = addLabels(type))}><Plus /> Add labels</button>
</div>

{#if mode === 'single'}
  {#if legend && legend.legend.legendKind !== 'image'}
    <p class="note">
      The legend of {legend.property.name} changes this symbol. Edit it under Legend and time.
    </p>
  {/if}
  {#each singleSymbolGroups(shapeKindsOf(type)) as [heading, specs] (heading)}
    <h3>{heading}</h3>
    <div class="fields wide">
      <Settings
        owners={[type.path]}
        shared={{ style: { ...defaultStyleOf(type), iconWidth } }}
        {specs}
      />
    </div>
  {/each}
{:else}
  {#if type.style?.classification}<Recipe {type} recipe={type.style.classification} />{/if}
  {#each passPathsOf(type) as path, index (path)}
    {#if passes[index]}
      <RuleList
        {type}
        {path}
        {index}
        pass={passes[index]}
        counts={tally.value?.rules[index]}
        bind:openRule
      />
    {/if}
  {/each}
  {#if mode === 'rules'}
    <div>
      <button class="button quiet" onclick={() => (openRule = addPass(type))}>
        <Plus /> Add a set of rules on top
      </button>
    </div>
  {/if}
{/if}

<style>
  .modes {
    display: flex;
  }

  .modes button {
    margin-left: -1px;
    border-radius: 0;
  }

  .modes button:first-child {
    margin-left: 0;
    border-radius: var(--radius) 0 0 var(--radius);
  }

  .modes button:last-child {
    border-radius: 0 var(--radius) var(--radius) 0;
  }

  .modes [aria-pressed='true'],
  .modes [aria-pressed='true']:hover:enabled {
    z-index: 1;
    border-color: var(--accent);
    background: var(--accent-soft);
    color: var(--accent);
  }

  .wide {
    grid-template-columns: repeat(auto-fill, minmax(170px, 1fr));
    column-gap: 22px;
  }
</style>
