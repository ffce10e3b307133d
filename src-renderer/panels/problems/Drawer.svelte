<script lang="ts">
  import { X } from '@lucide/svelte';
  import { combineFixes } from '../../../src-core/editing/combine-fixes';
  import { attempt } from '../../dialogs/ask';
  import { saveReport } from '../../flows/report';
  import { doc } from '../../state/document.svelte';
  import { accept, keyOfferFor, suggestions } from '../../state/findings.svelte';
  import { problems } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import GroupedList from './GroupedList.svelte';
  import { kindOfProblem, kindOfSuggestion } from './kinds';
  import ProblemLine from './ProblemLine.svelte';
  import SuggestionLine from './SuggestionLine.svelte';

  const finding = $derived(suggestions.of(view.type));
  const suggested = $derived(finding?.result ?? []);
  const keyOffer = $derived(keyOfferFor(view.type));
  const title = $derived(view.drawer === 'problems' ? 'Problems' : 'Suggestions');
</script>

{#snippet summary(texts: string[])}
  <span class="grow clip muted small">{[...new Set(texts)].slice(0, 30).join(' · ')}</span>
{/snippet}

<section class="panel" aria-label={title} data-region>
  <div class="toolbar">
    <h2>{title}{view.drawer === 'suggestions' && view.type ? ` for ${view.type.name}` : ''}</h2>
    {#if view.drawer === 'suggestions' && suggested.length > 0}
      <span class="muted small">Every row fits each of them.</span>
      <button
        class="button tiny primary"
        disabled={finding?.stale}
        onclick={() => accept(suggested)}
      >
        Accept all
      </button>
    {/if}
    <span class="grow"></span>
    {#if view.drawer === 'problems' && doc.types.some((type) => type.source)}
      <button
        class="button tiny"
        disabled={doc.halfTyped !== undefined}
        onclick={() => attempt(saveReport)}
      >
        Save a report…
      </button>
    {/if}
    <IconButton
      icon={X}
      label="Close {title.toLowerCase()}"
      onclick={() => (view.drawer = undefined)}
    />
  </div>
  {#if view.drawer === 'problems' && problems.all.length > 0}
    <GroupedList label="Problems by kind" items={problems.all} titleOf={kindOfProblem}>
      {#snippet line(problem)}<ProblemLine {problem} placed />{/snippet}
      {#snippet action(members)}
        {@const fixes = members.flatMap((problem) => problem.fixes?.[0] ?? [])}
        {#if fixes.length > 0}
          <button
            class="button tiny"
            disabled={members.some(({ stale }) => stale)}
            onclick={() => doc.change(combineFixes(fixes))}
          >
            {fixes.length === members.length ? 'Fix all' : `Fix ${fixes.length}`}
          </button>
          {@render summary(fixes.map(({ label }) => label))}
        {:else}
          {@render summary(members.map(({ message }) => message))}
        {/if}
      {/snippet}
    </GroupedList>
  {:else if view.drawer === 'problems'}
    <Empty title="No problems" text="The design and its rows are checked again after each edit." />
  {:else if suggested.length > 0 || keyOffer}
    {@const items = keyOffer ? [keyOffer, ...suggested] : suggested}
    <GroupedList label="Suggestions by kind" {items} titleOf={kindOfSuggestion}>
      {#snippet line(suggestion)}<SuggestionLine {suggestion} placed />{/snippet}
      {#snippet action(members)}
        <button class="button tiny" disabled={finding?.stale} onclick={() => accept(members)}>
          Accept {members.length}
        </button>
        {@render summary(members.map(({ property }) => property))}
      {/snippet}
    </GroupedList>
  {:else if !finding}
    <Empty
      title="No data to learn from"
      text="Suggestions come from the rows. Select a type that has data."
    />
  {:else if finding.stale}
    <Empty title="Studying the rows…" text="Suggestions appear here in a moment." />
  {:else}
    <Empty
      title="No suggestions"
      text={finding.failure ?? 'The rows give no reason to tighten this type further.'}
    />
  {/if}
</section>

<style>
  .toolbar {
    gap: 10px;
    min-height: 32px;
    padding-block: 0;
    background: var(--chrome);
  }
</style>
