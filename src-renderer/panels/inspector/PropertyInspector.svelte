<script lang="ts">
  import { isWithin } from '../../../src-core/model/pointer';
  import type { ResolvedProperty } from '../../../src-core/model/resolve';
  import { takesConstraint } from '../../../src-core/constraints/table';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import SuggestionLine from '../problems/SuggestionLine.svelte';
  import { isOwn } from '../../state/editing';
  import { suggestions } from '../../state/findings.svelte';
  import { problems } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import CodeList from './CodeList.svelte';
  import Frame from './Frame.svelte';
  import PropertyData from './PropertyData.svelte';
  import PropertyDefinition from './PropertyDefinition.svelte';
  import PropertyDisplay from './PropertyDisplay.svelte';
  import PropertyLinks from './PropertyLinks.svelte';
  import PropertyTranslations from './PropertyTranslations.svelte';
  import { inspectorTabs } from './tabs.svelte';
  import UsedBy from './UsedBy.svelte';

  const { properties, first }: { properties: ResolvedProperty[]; first: ResolvedProperty } =
    $props();

  const single = $derived(properties.length === 1);
  const isSharedType = $derived(first === view.propertyType);
  const type = $derived(view.propertyType ? undefined : view.type);
  const isTopLevel = $derived(type?.properties.includes(first) ?? false);

  const tabs = $derived(
    [
      { id: 'definition', label: 'Definition', shown: true },
      {
        id: 'codes',
        label: 'Code list',
        count: first.values?.length,
        shown: single && takesConstraint(first.type, 'values'),
      },
      { id: 'data', label: 'Data', shown: single && isTopLevel && type?.source !== undefined },
      {
        id: 'links',
        label: 'Relation, formula',
        shown: single && isTopLevel && first.type !== 'geometry',
      },
      { id: 'display', label: 'Display', shown: true },
      { id: 'languages', label: 'Languages', shown: single },
    ].filter((tab) => tab.shown),
  );

  const found = $derived(
    problems.serious.filter(({ violation, path }) =>
      violation && type
        ? violation.featureType === type.name && violation.property === first.name
        : isWithin(path, first.path),
    ),
  );
  const suggested = $derived(
    suggestions.of(type)?.result?.filter(({ property }) => isTopLevel && property === first.name) ??
      [],
  );

  $effect(() => {
    if (view.naming === view.propertyType?.path && view.naming)
      inspectorTabs.property = 'definition';
  });
</script>

<div class="panel">
  <Frame
    title={single ? first.name : `${properties.length} properties`}
    subject={properties.map(({ path }) => path).join()}
    {tabs}
    bind:wanted={inspectorTabs.property}
  >
    {#snippet children(tab)}
      {#if single && !isSharedType && !isOwn(first)}
        <p class="note full">
          <span class="grow">
            Declared in {first.inheritedFrom ?? 'a shared property type'}: a change here applies to
            every type that has it.
          </span>
          <button class="button tiny" onclick={() => view.reveal(first.path)}>Go there</button>
        </p>
      {/if}
      {#if tab === 'definition'}
        <PropertyDefinition {properties} {first} {isSharedType} />
        {#if isSharedType}<UsedBy name={first.name} />{/if}
      {:else if tab === 'codes'}
        <CodeList property={first} />
      {:else if tab === 'data' && type}
        <PropertyData property={first} {type} />
      {:else if tab === 'links' && type}
        <PropertyLinks property={first} {type} />
      {:else if tab === 'display'}
        <PropertyDisplay {properties} {first} {type} />
      {:else if tab === 'languages'}
        <PropertyTranslations property={first} />
      {/if}
    {/snippet}
  </Frame>
  {#if single && found.length + suggested.length > 0}
    <ul class="advice" aria-label="Advice for {first.name}">
      {#each found as problem, index (index)}<li><ProblemLine {problem} /></li>{/each}
      {#each suggested as suggestion, index (index)}<li><SuggestionLine {suggestion} /></li>{/each}
    </ul>
  {/if}
</div>

<style>
  .advice {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    column-gap: 18px;
    max-height: 34%;
    padding: 3px 13px;
    overflow: auto;
    border-top: 1px solid var(--line);
    background: var(--chrome);
    font-size: 12px;
  }

  li {
    padding: 2px 0;
  }
</style>
