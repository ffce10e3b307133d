<script lang="ts">
  import { COMMANDS } from '../../src-core/api/commands';
  import type { Closable } from '../state/dialogs.svelte';
  import { spell } from '../ui/keys';
  import Dialog from '../ui/Dialog.svelte';

  const { close }: Closable<void> = $props();

  const GROUPS: Record<string, string[][]> = {
    Everywhere: [
      ...Object.values(COMMANDS).flatMap(({ label, shortcut }) =>
        shortcut ? [[label.replace('…', ''), shortcut]] : [],
      ),
      ['Go to the next pane', 'F6'],
    ],
    'In the properties and the list of types': [
      ['Go to the next or previous line', '↓ ↑'],
      ['Go to the next or previous cell', '→ ←'],
      ['Edit a name, or open a type', 'F2'],
      ['Select several', 'Shift+↓ ↑'],
      ['Select all', 'CmdOrCtrl+A'],
      ['Open the menu', 'Shift+F10'],
      ['Move up or down', 'Alt+↓ ↑'],
      ['Duplicate', 'CmdOrCtrl+D'],
      ['Delete (outside a text field)', 'Delete'],
      ['Paste fields from a spreadsheet', 'CmdOrCtrl+V'],
    ],
    'In the JSON': [
      ['Complete', 'Ctrl+Space'],
      ['Rename everywhere', 'F2'],
      ['Quick fix', 'CmdOrCtrl+.'],
      ['Find', 'CmdOrCtrl+F'],
      ['Let Tab leave the editor', 'Ctrl+M'],
    ],
  };
</script>

<Dialog title="Keyboard shortcuts" width={680} oncancel={close} onsubmit={close}>
  <div class="columns">
    {#each Object.entries(GROUPS) as [title, lines] (title)}
      <section>
        <h3 class="eyebrow">{title}</h3>
        {#each lines as [label, keys] (label)}
          <p class="row"><span class="grow">{label}</span><kbd>{spell(keys ?? '')}</kbd></p>
        {/each}
      </section>
    {/each}
  </div>

  {#snippet footer()}<button class="button primary" data-first>Close</button>{/snippet}
</Dialog>

<style>
  .columns {
    columns: 2;
    column-gap: 36px;
  }

  section {
    padding-top: 8px;
    break-inside: avoid;
  }

  p {
    padding: 2px 0;
  }
</style>
