<!-- The short path through the app. Its two ends open dialogs; the views lie between them. -->
<script lang="ts">
  import { isEnabled, runCommand } from '../flows/commands';
  import { view } from '../state/view.svelte';
  import { moveFocus } from '../ui/focus';
  import { captionOf, VIEWS, type Tab } from './views';

  const TABS = Object.keys(VIEWS) as Tab[];
  const currentStep = $derived(VIEWS[view.tab].step);
</script>

<div class="steps">
  <button
    class="starts"
    class:reached={currentStep === 'Import'}
    title="Import files, a database or a web service"
    onclick={() => runCommand('importAnything')}
  >
    <small aria-hidden="true">{captionOf('Import')}</small>Add data…
  </button>
  <div
    role="tablist"
    aria-label="Views"
    tabindex="-1"
    onkeydown={(event) => moveFocus(event, 'horizontal')?.click()}
  >
    {#each TABS as tab, index (tab)}
      {@const { step, label } = VIEWS[tab]}
      {@const starts = step !== (index > 0 ? VIEWS[TABS[index - 1]!].step : 'Import')}
      <button
        role="tab"
        class:starts
        class:reached={step === currentStep}
        aria-selected={tab === view.tab}
        tabindex={tab === view.tab ? 0 : -1}
        onclick={() => (view.tab = tab)}
      >
        {#if starts}<small aria-hidden="true">{captionOf(step)}</small>{/if}{label}
      </button>
    {/each}
  </div>
  <button disabled={!isEnabled('publish')} onclick={() => runCommand('publish')}>Publish…</button>
</div>

<style>
  .steps,
  [role='tablist'] {
    display: flex;
    align-self: stretch;
  }

  .steps {
    min-width: 0;
    overflow-x: auto;
    scrollbar-width: none;
  }

  button {
    position: relative;
    flex: none;
    padding: 15px 8px 0;
    outline-offset: -2px;
    color: var(--muted);
    font-weight: 500;
    white-space: nowrap;
  }

  button:hover:enabled,
  [aria-selected='true'] {
    color: var(--text);
  }

  [aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
  }

  [role='tab'].starts {
    min-width: 56px;
    margin-left: 17px;
  }

  [role='tab'].starts::before {
    position: absolute;
    inset: 9px auto 9px -9px;
    border-left: 1px solid var(--line);
    content: '';
  }

  small {
    position: absolute;
    top: 6px;
    left: 8px;
    color: var(--muted);
    font-size: 9.5px;
    font-weight: 600;
    letter-spacing: 0.05em;
    text-transform: uppercase;
  }

  .reached small {
    color: var(--accent);
  }
</style>
