<script lang="ts">
  import { COMMANDS } from '../../src-core/api/commands';
  import type { Pointer } from '../../src-core/model/pointer';
  import type { Named } from '../../src-core/model/project';
  import type { ResolvedProperty } from '../../src-core/model/resolve';
  import { enabledCommands, runCommand } from '../flows/commands';
  import type { Closable } from '../state/dialogs.svelte';
  import { doc } from '../state/document.svelte';
  import { shortcutOf } from './shortcuts';
  import { view } from '../state/view.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import SearchList from '../ui/SearchList.svelte';

  interface Entry {
    name: string;
    title?: string;
    kind: string;
    run(): void;
  }

  const { close }: Closable<void> = $props();
  const MOST_SHOWN = 50;

  function place(item: Named & { path: Pointer }, kind: string): Entry {
    return { name: item.name, title: item.title, kind, run: () => view.reveal(item.path) };
  }

  function propertiesOf(owner: string, properties: ResolvedProperty[] = []): Entry[] {
    return properties
      .filter((property) => !property.inheritedFrom)
      .flatMap((property) => [
        place(property, `Property of ${owner}`),
        ...propertiesOf(`${owner}.${property.name}`, property.properties),
      ]);
  }

  const entries: Entry[] = [
    ...doc.types.map((type) => place(type, 'Feature type')),
    ...enabledCommands()
      .filter((id) => id !== 'search')
      .map((id) => ({
        name: COMMANDS[id].label,
        kind: shortcutOf(id) ?? COMMANDS[id].menu,
        run: () => runCommand(id),
      })),
    ...doc.propertyTypes.map((type) => place(type, 'Property type')),
    ...doc.types.flatMap((type) => propertiesOf(type.name, type.properties)),
  ];

  let query = $state('');

  const items = $derived.by(() => {
    const wanted = query.trim().toLowerCase();
    const words = wanted.split(/[\s.]+/);
    const rank = (entry: Entry): number => {
      const name = entry.name.toLowerCase();
      return [name === wanted, name.startsWith(wanted), name.includes(wanted), true].indexOf(true);
    };
    return entries
      .filter((entry) => {
        const text = `${entry.name} ${entry.title ?? ''} ${entry.kind}`.toLowerCase();
        return words.every((word) => text.includes(word));
      })
      .sort((a, b) => rank(a) - rank(b))
      .slice(0, MOST_SHOWN);
  });

  function choose(entry: Entry): void {
    close();
    // After the dialog has handed the focus back.
    setTimeout(entry.run);
  }
</script>

<Dialog title="Search" width={560} bare oncancel={close}>
  <SearchList
    label="Search types, properties and commands"
    bind:query
    {items}
    nothing="Nothing matches. Try part of a name."
    onchoose={choose}
  >
    {#snippet line(entry)}
      <span class="clip">{entry.name}</span>
      <span class="grow clip muted">{entry.title}</span>
      <kbd>{entry.kind}</kbd>
    {/snippet}
  </SearchList>
</Dialog>
