<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { distinct } from '../../../src-core/style/features';
  import { isInScale } from '../../../src-core/style/scale';
  import { drawingRules, type Tally } from '../../../src-core/style/tally';
  import { counted, formatCount } from '../../../src-core/util/text';
  import CrsPicker from '../../form/CrsPicker.svelte';
  import { dialogs } from '../../state/dialogs.svelte';
  import { overrideSource } from '../../flows/linking';
  import { sources } from '../../state/sources.svelte';
  import { drawnPasses } from '../../state/style-data';
  import { pictures } from '../../state/pictures.svelte';
  import type { Overlay } from './overlays';
  import { preview } from './preview.svelte';
  import { NOT_DRAWN, type Scene } from './scene.svelte';
  import { thinnedUpTo } from './tiles.svelte';

  interface Props {
    scene: Scene;
    zoom: number;
    tally?: Tally;
    overlays: Overlay[];
  }

  const { scene, zoom, tally, overlays }: Props = $props();

  const { selected } = $derived(scene);
  const thinned = $derived(
    scene.layers.some(({ version }) => Math.floor(zoom) <= (thinnedUpTo.get(version) ?? -Infinity)),
  );

  const rules = $derived(scene.styled ? [...drawingRules(drawnPasses(scene.styled))] : []);
  const isOutOfScale = $derived(
    rules.length > 0 && !rules.some((rule) => isInScale(rule, preview.scale ?? 0)),
  );
  const picturePaths = $derived([...(tally?.icons ?? []), ...overlays].map(({ path }) => path));
  const absent = $derived(
    picturePaths.filter((path) => pictures.stateOf(path).status === 'absent'),
  );
  const remoteHosts = $derived(
    distinct(
      picturePaths
        .map((path) => pictures.stateOf(path))
        .map((state) => (state.status === 'remote' ? state.host : undefined)),
    ).slice(0, 3),
  );

  async function chooseCrs(type: ResolvedType): Promise<void> {
    const picked = await dialogs.show(CrsPicker, { none: 'Work it out from the file' });
    if (picked) overrideSource(type, 'crs', picked.code);
  }
</script>

{#each selected?.info?.diagnostics ?? [] as { code, message }, index (index)}
  <p class="floating">
    {message}
    {#if selected && code === NOT_DRAWN}
      <button class="button tiny" onclick={() => scene.retry(selected)}>Draw it</button>
    {:else if selected && !scene.located}
      <button class="button tiny" onclick={() => chooseCrs(selected.type)}>Choose the CRS…</button>
    {/if}
  </p>
{/each}
{#if scene.sampled}
  <p class="floating">
    Sample features: {scene.sampled.name} has no data.
    {#if scene.samples?.unmet.length}No values were found that obey {scene.samples.unmet.join(
        ', ',
      )}.{/if}
  </p>
{:else if selected && sources.reportOf(selected.type)?.count === 0}
  <p class="floating">The source of {selected.type.name} has no rows to draw.</p>
{/if}
{#if isOutOfScale}
  <p class="floating">No rule draws {scene.styled?.name} at this scale.</p>
{:else if tally?.undrawn}
  <p class="floating">
    No rule draws {formatCount(tally.undrawn)} of {counted(tally.features, 'feature')}.
    <button class="button tiny" onclick={() => (preview.marksUndrawn = !preview.marksUndrawn)}>
      {preview.marksUndrawn ? 'Hide them' : 'Show them'}
    </button>
  </p>
{/if}
{#each remoteHosts as host (host)}
  <p class="floating">
    Some pictures are on {host}.
    <button class="button tiny" onclick={() => pictures.allow(host)}>Load them</button>
  </p>
{/each}
{#if absent[0]}
  <p class="floating" title={absent.join('\n')}>
    {counted(absent.length, 'picture')} cannot be read, such as {absent[0]}.
    <button class="button tiny" onclick={() => pictures.reload()}>Look again</button>
  </p>
{/if}
{#if preview.failure}
  <p class="floating">
    {preview.failure}
    <button class="button tiny" onclick={() => (preview.failure = undefined)}>Close</button>
  </p>
{/if}
{#if scene.firstPreview}
  <p class="floating">
    Still reading {scene.firstPreview.name}. The dots mark {formatCount(
      scene.firstPreview.points.length,
    )} of its
    {counted(scene.firstPreview.count, 'feature')}.
  </p>
{/if}
{#if thinned}<p class="floating">Thinned at this scale. Zoom in to see every feature.</p>{/if}

<style>
  p {
    align-self: flex-start;
    padding: 5px 9px;
    font-size: 12px;
    overflow-wrap: anywhere;
  }
</style>
