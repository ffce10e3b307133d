<script lang="ts">
  import type { CrsInfo } from '../../src-core/api/jobs';
  import { messageOf } from '../../src-core/model/diagnostic';
  import { describeCrs } from '../state/crs';
  import type { Closable } from '../state/dialogs.svelte';
  import { doc } from '../state/document.svelte';
  import { jobs } from '../state/jobs.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import SearchList from '../ui/SearchList.svelte';

  interface Props extends Closable<{ code?: string }> {
    /** What choosing no CRS means here. */
    none: string;
  }

  const { none, close }: Props = $props();
  const COMMON = ['EPSG:4326', 'EPSG:3857', 'EPSG:4258'];

  let query = $state('');
  let items = $state.raw<Partial<CrsInfo>[]>([]);
  let nothing = $state('Searching…');

  async function search(text: string): Promise<Partial<CrsInfo>[]> {
    if (text) return jobs.run('searchCrs', { query: text, limit: 60 });
    const inUse = doc.types.flatMap((type) => type.geometry?.geometry?.crs ?? []);
    const known = await Promise.all([...new Set([...inUse, ...COMMON])].map(describeCrs));
    return [...known.filter((crs) => crs !== undefined), { name: none }];
  }

  $effect(() => {
    const asked = query;
    items = [];
    nothing = 'Searching…';
    search(asked.trim()).then(
      (found) => {
        if (asked !== query) return;
        items = found;
        nothing = 'Nothing found. Try a code such as 28992, or the name of a country.';
      },
      (error: unknown) => (nothing = messageOf(error)),
    );
  });
</script>

<Dialog title="Choose a coordinate system" width={620} bare oncancel={close}>
  <SearchList
    label="Search coordinate systems by code, name or area"
    bind:query
    {items}
    {nothing}
    onchoose={({ code }) => close({ code })}
  >
    {#snippet line(crs)}
      <span class="code mono">{crs.code}</span>
      <span class="grow clip">{crs.name}</span>
      <span class="area clip muted small">{crs.area}</span>
    {/snippet}
  </SearchList>
</Dialog>

<style>
  .code {
    flex: none;
    min-width: 92px;
  }

  .area {
    max-width: 32%;
  }
</style>
