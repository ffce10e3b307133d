<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { app } from '../state/app.svelte';
  import { commitFocusedField } from '../ui/focus';
  import { attempt } from '../dialogs/ask';
  import { dialogs } from '../state/dialogs.svelte';
  import { doc } from '../state/document.svelte';
  import { firstPreview } from '../state/first-preview.svelte';
  import { jobs } from '../state/jobs.svelte';
  import { withPasswords } from '../dialogs/passwords';
  import { defineCommands } from '../flows/commands';
  import { commands } from './commands';
  import { catchUpWithDisk, start, watchDocument } from './lifecycle.svelte';
  import { handleShortcut } from './shortcuts';
  import Welcome from '../panels/welcome/Welcome.svelte';
  import DropTarget from './DropTarget.svelte';
  import Notices from './Notices.svelte';
  import TopBar from './TopBar.svelte';
  import Workbench from './Workbench.svelte';

  defineCommands(commands);
  jobs.withPasswords = withPasswords;
  watchDocument();
  onMount(() => void attempt(start));

  $effect(() => {
    if (firstPreview.isMapExpected) untrack(loadMap);
  });

  /** Whatever fails here fails again when the map is shown, and is told then. */
  function loadMap(): void {
    void Promise.allSettled([
      jobs.run('prepareMap', {}),
      import('../panels/map/surface.svelte').then(({ prewarm }) => prewarm()),
      import('../panels/map/MapPanel.svelte'),
    ]);
  }

  /** The desktop shell asks through its own prompt. */
  function guardBrowserTab(event: BeforeUnloadEvent): void {
    commitFocusedField();
    if (doc.dirty && app.startup?.shell === 'browser') event.preventDefault();
  }
</script>

<svelte:window
  onkeydowncapture={handleShortcut}
  onfocus={catchUpWithDisk}
  onbeforeunload={guardBrowserTab}
/>

<div class="panel">
  {#if app.disconnected}
    <p class="note error" role="alert">
      The app’s process has stopped. Start it again: it offers to recover your unsaved changes.
    </p>
  {/if}
  {#if doc.id}
    <TopBar />
    {#key doc.id}<Workbench />{/key}
  {:else if app.startup}
    <Welcome />
  {/if}
</div>

<DropTarget />
<Notices />
{#each dialogs.stack as open (open)}
  <open.component {...open.props} />
{/each}
