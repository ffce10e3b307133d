<script lang="ts">
  import { counted } from '../../../src-core/util/text';
  import FormDialog from '../../dialogs/FormDialog.svelte';
  import type { Closable } from '../../state/dialogs.svelte';
  import TickList from '../../ui/TickList.svelte';

  interface Props extends Closable<string[]> {
    /** Where the layers are. */
    place: string;
    layers: { name: string; title?: string }[];
  }

  const { place, layers, close }: Props = $props();

  let query = $state('');
  let ticked = $state.raw<string[]>([]);

  const shown = $derived(
    layers.filter(({ name, title }) =>
      `${name} ${title ?? ''}`.toLowerCase().includes(query.toLowerCase()),
    ),
  );
  const isShown = (name: string): boolean => shown.some((layer) => layer.name === name);
</script>

<FormDialog
  title="Choose from {counted(layers.length, 'layer')}"
  width={720}
  action="Read {counted(ticked.length, 'layer')}"
  ready={ticked.length > 0}
  oncancel={close}
  onsubmit={() => close(ticked)}
>
  <p class="muted clip">{place}</p>
  <input
    data-first
    class="input"
    type="search"
    aria-label="Search the layers"
    placeholder="Search the layers"
    bind:value={query}
  />
  <TickList
    items={shown.map(({ name, title }) => ({ name, detail: title === name ? undefined : title }))}
    ticked={ticked.filter(isShown)}
    onchange={(names) => (ticked = [...ticked.filter((name) => !isShown(name)), ...names])}
  />
</FormDialog>

<style>
  p,
  input {
    flex: none;
  }
</style>
