<script lang="ts">
  import { FilePlus, FileUp, FolderOpen, MapPinned, X } from '@lucide/svelte';
  import type { Draft } from '../../../src-core/api/api';
  import { ask, attempt } from '../../dialogs/ask';
  import logo from '../../logo.svg';
  import JobProgress from '../../dialogs/JobProgress.svelte';
  import { api } from '../../state/api';
  import { app } from '../../state/app.svelte';
  import { runCommand } from '../../flows/commands';
  import { discardDraft, openProject, recoverDraft } from '../../flows/opening';
  import IconButton from '../../ui/IconButton.svelte';

  const STARTS = [
    { command: 'open', icon: FolderOpen, title: 'Open', text: 'A project or data file' },
    { command: 'newProject', icon: FilePlus, title: 'New', text: 'Design from nothing' },
    { command: 'openExample', icon: MapPinned, title: 'Example', text: 'A made-up town' },
  ] as const;

  async function forget(path: string): Promise<void> {
    await api.forgetRecent(path);
    app.recent = await api.recentProjects();
  }

  async function discard(draft: Draft): Promise<void> {
    const question = {
      title: `Discard the changes to ${draft.name}?`,
      message: 'This cannot be undone.',
    };
    if (await ask(question, ['Discard'])) await discardDraft(draft);
  }
</script>

<main class="scroll">
  <div class="page stack">
    <header class="row">
      <img src={logo} alt="" width="44" height="44" />
      <div>
        <h1>FeatureType Studio</h1>
        <p class="muted">Design feature types on your real data, and export what runs.</p>
      </div>
    </header>

    {#each app.drafts as draft (draft.id)}
      <div class="note warning">
        <span class="grow">
          <strong>{draft.name}</strong> has unsaved changes from
          {new Date(draft.editedAt).toLocaleString(undefined, {
            dateStyle: 'medium',
            timeStyle: 'short',
          })}.
        </span>
        <button class="button" onclick={() => attempt(() => discard(draft))}>Discard</button>
        <button class="button primary" onclick={() => attempt(() => recoverDraft(draft))}>
          Recover
        </button>
      </div>
    {/each}

    <section class="drop" aria-label="Drop zone">
      <FileUp />
      <h2>Drop your data here</h2>
      <p class="muted">
        Shapefiles, GeoPackage, CSV, Excel, GeoJSON, XSD, SQL, SLD and more: loose, zipped or as a
        folder.
      </p>
      <div class="row">
        <button class="button large primary" onclick={() => runCommand('importFiles')}>
          Choose files…
        </button>
        <button class="button large" onclick={() => runCommand('importFolder')}>
          Choose a folder…
        </button>
        <button class="button large" onclick={() => runCommand('importAnything')}>
          Paste or address…
        </button>
      </div>
      <div class="progress"><JobProgress /></div>
    </section>

    <div class="starts">
      {#each STARTS as start (start.command)}
        <button class="row start" onclick={() => runCommand(start.command)}>
          <start.icon />
          <span>
            <strong>{start.title}</strong><br /><span class="muted small">{start.text}</span>
          </span>
        </button>
      {/each}
    </div>

    <section>
      <h2 class="eyebrow">Recent projects</h2>
      <ul>
        {#each app.recent as { name, path } (path)}
          <li class="row">
            <button class="list-item grow" onclick={() => attempt(() => openProject(path))}>
              <strong>{name}</strong><span class="clip muted small">{path}</span>
            </button>
            <IconButton
              icon={X}
              label="Remove {name} from this list"
              onclick={() => attempt(() => forget(path))}
            />
          </li>
        {:else}
          <li class="muted none">Projects that you save or open will be listed here.</li>
        {/each}
      </ul>
    </section>
  </div>
</main>

<style>
  main {
    display: flex;
    background: var(--chrome);
  }

  .page {
    gap: 18px;
    width: 640px;
    margin: auto;
    padding: 28px 0;
  }

  header {
    gap: 14px;
  }

  h1 {
    font-size: 21px;
    font-weight: 650;
    letter-spacing: -0.01em;
  }

  strong {
    font-weight: 600;
    white-space: nowrap;
  }

  .drop {
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: 5px;
    padding: 36px 48px 8px;
    border: 1.5px dashed var(--control-line);
    border-radius: 12px;
    background: var(--surface);
    text-align: center;
  }

  .drop > :global(svg.lucide) {
    width: 30px;
    height: 30px;
    color: var(--accent);
  }

  .drop h2 {
    font-size: 15px;
  }

  .drop .row {
    gap: 8px;
    margin-top: 10px;
  }

  .progress {
    height: 26px;
  }

  .starts {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    gap: 10px;
  }

  .start {
    gap: 12px;
    padding: 12px 14px;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--surface);
  }

  .start:hover {
    border-color: var(--accent);
  }

  .start :global(svg.lucide) {
    width: 19px;
    height: 19px;
    color: var(--accent);
  }

  li {
    margin-left: -8px;
  }

  .none {
    padding: 5px 8px;
  }
</style>
