<script lang="ts">
  import { Search } from '@lucide/svelte';
  import CrsPicker from './CrsPicker.svelte';
  import { describeCrs } from '../state/crs';
  import { dialogs } from '../state/dialogs.svelte';

  interface Props {
    id?: string;
    code: string | undefined;
    none?: string;
    onchoose: (code: string | undefined) => void;
  }

  const { id, code, none = 'Unknown', onchoose }: Props = $props();

  async function pick(): Promise<void> {
    const picked = await dialogs.show(CrsPicker, { none });
    if (picked) onchoose(picked.code);
  }
</script>

<button {id} type="button" class="input row" onclick={pick}>
  <span class="grow clip" class:muted={!code}>
    {code ?? none}
    {#await describeCrs(code) then crs}<span class="muted">{crs?.name}</span>{/await}
  </span>
  <Search class="muted" />
</button>
