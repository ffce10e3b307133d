<script lang="ts">
  import {
    ChevronDown,
    CloudUpload,
    Download,
    Map,
    Moon,
    Redo2,
    Save,
    Search,
    Sun,
    Undo2,
    Upload,
  } from '@lucide/svelte';
  import { COMMANDS, type CommandId } from '../../src-core/api/commands';
  import Select from '../form/Select.svelte';
  import { choicesFrom } from '../form/spec';
  import logo from '../logo.svg';
  import { isEnabled, runCommand } from '../flows/commands';
  import { doc } from '../state/document.svelte';
  import { localesOf } from '../state/locales';
  import { shortcutOf } from './shortcuts';
  import { theme } from '../ui/theme.svelte';
  import { view } from '../state/view.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Menu, { type MenuItem } from '../ui/Menu.svelte';

  const PROJECT_MENU: CommandId[][] = [
    ['newProject', 'open', 'openExample'],
    ['importAnything'],
    ['save', 'saveAs'],
    ['compare', 'publish'],
    ['projectSettings', 'showShortcuts'],
    ['closeProject'],
  ];

  const items: MenuItem[] = $derived(
    PROJECT_MENU.flatMap((group, groupIndex) =>
      group.map((id, index) => ({
        ...describe(id),
        run: () => runCommand(id),
        separated: groupIndex > 0 && index === 0,
      })),
    ),
  );
  const locales = $derived(localesOf(doc.project));

  function describe(id: CommandId): Omit<MenuItem, 'run'> {
    return { label: COMMANDS[id].label, shortcut: shortcutOf(id), disabled: !isEnabled(id) };
  }

  function button(id: CommandId): Omit<MenuItem, 'run'> & { onclick(): void } {
    return { ...describe(id), onclick: () => runCommand(id) };
  }
</script>

<header class="toolbar">
  <img src={logo} alt="" width="22" height="22" />
  <Menu {items} label="Project menu">
    <h1 class="clip">{doc.project.title ?? doc.project.name}</h1>
    {#if doc.dirty}<span class="badge">Unsaved</span>{/if}
    <ChevronDown class="muted" />
  </Menu>
  <span class="divider"></span>
  <button class="button quiet" onclick={() => runCommand('importAnything')}>
    <Download /> Import
  </button>
  <button class="button quiet" onclick={() => runCommand('showExport')}><Upload /> Export</button>
  <button
    class="button quiet"
    disabled={!isEnabled('publish')}
    onclick={() => runCommand('publish')}
  >
    <CloudUpload /> Publish
  </button>
  <button class="button quiet" onclick={() => runCommand('save')}><Save /> Save</button>
  <span class="grow"></span>
  {#if locales.length > 0}
    <span class="language">
      <Select
        aria-label="Language"
        title="The language of titles, labels and call-outs"
        value={view.locale}
        none="Original language"
        choices={choicesFrom(locales)}
        onchoose={(locale) => (view.locale = locale)}
      />
    </span>
  {/if}
  <IconButton icon={Undo2} {...button('undo')} />
  <IconButton icon={Redo2} {...button('redo')} />
  <button class="input row search" onclick={() => runCommand('search')}>
    <Search /><span class="grow">Search</span><kbd>{shortcutOf('search')}</kbd>
  </button>
  <IconButton icon={Map} aria-pressed={view.mapShown} {...button('toggleMap')} />
  <IconButton icon={theme.dark ? Sun : Moon} {...button('toggleTheme')} />
</header>

<style>
  header {
    height: 42px;
    background: var(--chrome);
  }

  h1 {
    max-width: 260px;
    font-size: 13.5px;
    font-weight: 600;
  }

  .divider {
    height: 18px;
    border-left: 1px solid var(--control-line);
  }

  .language {
    width: 150px;
  }

  .search {
    width: 190px;
    color: var(--muted);
  }
</style>
