<script lang="ts">
  import { X } from '@lucide/svelte';
  import { counted } from '../../../src-core/util/text';
  import { accept, suggestions } from '../../state/findings.svelte';
  import { problems } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import ProblemLine from './ProblemLine.svelte';
  import SuggestionLine from './SuggestionLine.svelte';

  const MOST_SHOWN = 300;

  const finding = $derived(suggestions.of(view.type));
  const suggested = $derived(finding?.result ?? []);
  const title = $derived(view.drawer === 'problems' ? 'Problems' : 'Suggestions');
</script>

<section class="panel" aria-label={title}>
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
    <IconButton
      icon={X}
      label="Close {title.toLowerCase()}"
      onclick={() => (view.drawer = undefined)}
    />
  </div>
  {#if view.drawer === 'problems' && problems.all.length > 0}
    <ul class="scroll">
      {#each problems.all.slice(0, MOST_SHOWN) as problem, index (index)}
        <li><ProblemLine {problem} placed /></li>
      {/each}
      {#if problems.all.length > MOST_SHOWN}
        <li class="muted">And {counted(problems.all.length - MOST_SHOWN, 'more problem')}.</li>
      {/if}
    </ul>
  {:else if view.drawer === 'problems'}
    <Empty title="No problems" text="The design and its rows are checked again after each edit." />
  {:else if suggested.length > 0}
    <ul class="scroll">
      {#each suggested as suggestion, index (index)}
        <li><SuggestionLine {suggestion} placed /></li>
      {/each}
    </ul>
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

  li {
    padding: 4px 10px;
    border-bottom: 1px solid var(--line);
  }
</style>
