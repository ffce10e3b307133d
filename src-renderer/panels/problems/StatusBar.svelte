<script lang="ts">
  import { CircleCheck, Lightbulb } from '@lucide/svelte';
  import { counted } from '../../../src-core/util/text';
  import { keyOfferFor, suggestions } from '../../state/findings.svelte';
  import { problems } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import JobProgress from '../../dialogs/JobProgress.svelte';
  import ProblemLine from './ProblemLine.svelte';

  const first = $derived(problems.serious[0]);
  const notes = $derived(problems.all.length - problems.serious.length);
  const suggested = $derived(
    (suggestions.of(view.type)?.result?.length ?? 0) + (keyOfferFor(view.type) ? 1 : 0),
  );

  function toggle(drawer: typeof view.drawer): void {
    view.drawer = view.drawer === drawer ? undefined : drawer;
  }
</script>

<footer class="row small" data-region>
  <button
    class={['button tiny quiet', first?.severity]}
    aria-expanded={view.drawer === 'problems'}
    onclick={() => toggle('problems')}
  >
    {#if first}
      {counted(problems.serious.length, 'problem')}
    {:else}
      <CircleCheck color="var(--accent)" /> No problems{notes ? `, ${counted(notes, 'note')}` : ''}
    {/if}
  </button>
  <div class="grow">
    {#if first && view.drawer !== 'problems'}<ProblemLine problem={first} brief placed />{/if}
  </div>
  <JobProgress />
  <button
    class="button tiny quiet"
    aria-expanded={view.drawer === 'suggestions'}
    onclick={() => toggle('suggestions')}
  >
    <Lightbulb color={suggested ? 'var(--accent)' : 'var(--muted)'} />
    {suggested ? counted(suggested, 'suggestion') : 'Suggestions'}
  </button>
</footer>

<style>
  footer {
    flex: none;
    gap: 10px;
    height: 31px;
    padding: 0 6px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
  }

  button.error {
    color: var(--error);
  }

  button.warning {
    color: var(--warning);
  }

  button[aria-expanded='true'] {
    background: var(--hover);
  }
</style>
