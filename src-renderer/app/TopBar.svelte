<script lang="ts">
  import { ChevronDown, Map, Moon, Redo2, Save, Search, Sun, Undo2 } from '@lucide/svelte';
  import { COMMANDS, type CommandId } from '../../src-core/api/commands';
  import Select from '../form/Select.svelte';
  import { choicesFrom } from '../form/spec';
  import logo from '../logo.svg';
  import { isEnabled, runCommand } from '../flows/commands';
  import { doc } from '../state/document.svelte';
  import { localesOf } from '../state/locales';
  import Steps from './Steps.svelte';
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
    ['projectSettings', 'chooseGridFolder', 'showShortcuts'],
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

<header class="toolbar" data-region>
  <div class="row project">
    <img src={logo} alt="" width="22" height="22" />
    <Menu {items} label="Project menu">
      <h1 class="clip">{doc.project.title ?? doc.project.name}</h1>
      <ChevronDown class="muted" />
    </Menu>
  </div>
  <Steps />
  <span class="grow"></span>
  {#if locales.length > 0}
    <span class="language">
      <Select
        aria-label="Language"
        title="The language of titles, labels and call-outs"
        value={view.locale}
        none="Original"
        choices={choicesFrom(locales)}
        onchoose={(locale) => (view.locale = locale)}
      />
    </span>
  {/if}
  {#if doc.dirty}<span class="badge">Unsaved</span>{/if}
  <IconButton icon={Save} {...button('save')} />
  <IconButton icon={Undo2} {...button('undo')} />
  <IconButton icon={Redo2} {...button('redo')} />
  <button class="input row search" aria-label="Search" onclick={() => runCommand('search')}>
    <Search /><span class="grow">Search</span><kbd>{shortcutOf('search')}</kbd>
  </button>
  <IconButton icon={Map} aria-pressed={view.mapShown} {...button('toggleMap')} />
  <IconButton icon={theme.dark ? Sun : Moon} {...button('toggleTheme')} />
</header>

<style>
  header {
    gap: 4px;
    height: 46px;
    padding: 0 10px 0 0;
    background: var(--chrome);
  }

  .project {
    flex: 0 0 16%;
    gap: 0;
    padding-left: 10px;
  }

  .project > :global(.button) {
    flex: 0 1 auto;
    min-width: 0;
  }

  h1 {
    font-size: 13.5px;
    font-weight: 600;
  }

  .language {
    /* It gives way long before the steps do. */
    flex: 0 1000 100px;
    min-width: 60px;
  }

  .search {
    flex: none;
    width: 170px;
    margin-inline: 4px;
    color: var(--muted);
  }

  @media (max-width: 1600px) {
    .search {
      justify-content: center;
      width: 24px;
      margin: 0;
      border-color: transparent;
      background: none;
    }

    .search :is(span, kbd) {
      display: none;
    }
  }
</style>
