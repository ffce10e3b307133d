<script lang="ts">
  import { ArrowUp, File, Folder, House } from '@lucide/svelte';
  import { basename, dirname, resolve } from '../../src-core/util/path';
  import { onMount } from 'svelte';
  import type { FolderListing, PickRequest } from '../../src-core/api/api';
  import { messageOf } from '../../src-core/model/diagnostic';
  import TextBox from '../form/TextBox.svelte';
  import { api } from '../state/api';
  import { app } from '../state/app.svelte';
  import type { Closable } from '../state/dialogs.svelte';
  import { moveFocus } from '../ui/focus';
  import IconButton from '../ui/IconButton.svelte';
  import { ask } from './ask';
  import FormDialog from './FormDialog.svelte';

  interface Props extends Closable<string[]> {
    request: PickRequest;
  }

  type Entry = FolderListing['entries'][number];

  const { request, close }: Props = $props();
  const ACTIONS = { files: 'Open', folder: 'Choose this folder', save: 'Save' };

  let listing = $state.raw<FolderListing>();
  let problem = $state<string>();
  let name = $state('');
  let chosen = $state.raw<string[]>([]);
  let showAll = $state(false);

  const extensions = $derived(request.filters?.[0]?.extensions);
  const entries = $derived(listing?.entries.filter(isShown) ?? []);

  onMount(async () => {
    const start = request.startPath ?? app.homeDir;
    if (request.mode === 'save') name = basename(start);
    if (!(await go(request.mode === 'save' ? dirname(start) : start))) await go(app.homeDir);
  });

  function isShown(entry: Entry): boolean {
    if (showAll) return true;
    if (entry.name.startsWith('.')) return false;
    const lower = entry.name.toLowerCase();
    return entry.isFolder || (extensions?.some((each) => lower.endsWith(`.${each}`)) ?? true);
  }

  async function go(path: string): Promise<boolean> {
    try {
      listing = await api.listFolder(path);
      problem = undefined;
      chosen = [];
    } catch (error) {
      problem = messageOf(error);
    }
    return problem === undefined;
  }

  function choose(entry: Entry, event: MouseEvent): void {
    if (entry.isFolder) return void go(entry.path);
    const adds = request.mode === 'files' && (event.ctrlKey || event.metaKey || event.shiftKey);
    const others = adds ? chosen.filter((path) => path !== entry.path) : [];
    chosen = adds && chosen.includes(entry.path) ? others : [...others, entry.path];
    name = chosen.map((path) => basename(path)).join(', ');
  }

  async function submit(): Promise<void> {
    if (!listing) return;
    if (chosen.length > 1) return close(chosen);
    const path = resolve(listing.path, name.trim());
    if (request.mode === 'folder') return close([path]);

    const beside = await api.listFolder(dirname(path)).catch(() => undefined);
    const existing = beside?.entries.find((entry) => entry.name === basename(path));
    if (existing?.isFolder) {
      name = '';
      return void go(path);
    }
    if (request.mode === 'save' && existing) {
      const question = {
        title: `Replace ${existing.name}?`,
        message: 'A file of that name exists.',
      };
      if (!(await ask(question, ['Replace']))) return;
    }
    close([path]);
  }
</script>

<FormDialog
  title={request.title}
  width={620}
  action={ACTIONS[request.mode]}
  ready={listing !== undefined && (request.mode === 'folder' || name.trim() !== '')}
  oncancel={close}
  onsubmit={submit}
>
  <div
    class="row"
    role="presentation"
    onkeydown={(event) =>
      event.key === 'Enter' && event.target instanceof HTMLInputElement && event.preventDefault()}
  >
    <IconButton
      icon={ArrowUp}
      label="Up one folder"
      disabled={!listing?.parent}
      onclick={() => go(listing?.parent ?? '')}
    />
    <IconButton icon={House} label="Home folder" onclick={() => go(app.homeDir)} />
    <TextBox aria-label="Folder" text={listing?.path ?? ''} oncommit={(path) => void go(path)} />
  </div>
  <div class="entries" role="presentation" onkeydown={(event) => moveFocus(event, 'vertical')}>
    {#each entries as entry (entry.path)}
      <button
        type="button"
        class="list-item"
        class:current={chosen.includes(entry.path)}
        disabled={!entry.isFolder && request.mode === 'folder'}
        onclick={(event) => choose(entry, event)}
        ondblclick={() => !entry.isFolder && submit()}
      >
        {#if entry.isFolder}<Folder class="muted" />{:else}<File class="muted" />{/if}
        <span class="clip">{entry.name}</span>
      </button>
    {:else}
      <p class="muted">No matching files here. Go to another folder, or type a path.</p>
    {/each}
  </div>
  {#if problem}<p class="note error">{problem}</p>{/if}
  <div class="row">
    {#if request.mode !== 'folder'}
      <label class="row grow">
        <span class="name">File name</span>
        <input data-first class="input" bind:value={name} oninput={() => (chosen = [])} />
      </label>
    {/if}
    <label class="row"><input type="checkbox" bind:checked={showAll} /> Show all files</label>
  </div>
</FormDialog>

<style>
  .entries {
    height: 300px;
    padding: 4px;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  .entries p {
    padding: 8px;
  }

  .name {
    flex: none;
  }
</style>
