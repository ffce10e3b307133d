<script lang="ts">
  import type { Pointer } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { sourceFrom } from '../../../src-core/model/sources';
  import { legendIconOf } from '../../../src-core/style/legend';
  import { MOST_ICONS } from '../../../src-core/style/tally';
  import { counted } from '../../../src-core/util/text';
  import { fillTemplate, templateProperties } from '../../../src-core/values/format/template';
  import Setting from '../../form/Setting.svelte';
  import { writeKey } from '../../form/write';
  import { Asked } from '../../state/asked.svelte';
  import { doc } from '../../state/document.svelte';
  import { pickPaths } from '../../dialogs/picking';
  import { tallyQuestion } from '../../state/style-data';
  import { pictures } from '../../state/pictures.svelte';

  interface Props {
    type: ResolvedType;
    owner: Pointer;
    key: string;
    template?: string;
  }

  const { type, owner, key, template }: Props = $props();
  const FILTER = { name: 'Pictures', extensions: ['png', 'svg', 'jpg', 'jpeg', 'gif', 'webp'] };

  const tally = new Asked(() =>
    template
      ? tallyQuestion(type, [{ rules: [{ symbolizers: [{ kind: 'icon', image: template }] }] }])
      : undefined,
  );
  const files = $derived.by(() => {
    const used = template ? (tally.value?.icons ?? []) : [];
    const uses = used.map(({ path, count }) => ({ path, use: counted(count, 'feature') }));
    if (!template || templateProperties(template).length === 0) return uses;
    const blank = fillTemplate(template, {});
    const count = used.find(({ path }) => path === blank)?.count ?? 0;
    return [
      ...uses.filter(({ path }) => path !== blank).sort((a, b) => a.path.localeCompare(b.path)),
      { path: blank, use: `Without a value: ${counted(count, 'feature')}` },
      { path: legendIconOf(template), use: 'In the legend' },
    ];
  });

  async function choose(): Promise<void> {
    const [path] = await pickPaths({ mode: 'files', title: 'Choose an icon', filters: [FILTER] });
    if (path) writeKey([owner], key, sourceFrom({ path }, doc.origin.baseDir).path);
  }
</script>

<div class="full picker">
  <Setting
    owners={[owner]}
    spec={{
      key,
      label: 'Icon file',
      kind: 'text',
      mono: true,
      placeholder: 'Such as icons/house-{label}.png',
    }}
  />
  <button class="button" onclick={choose}>Choose…</button>
  <button class="button" disabled={!template} onclick={() => pictures.reload()}>Read again</button>
</div>
{#if files.length > 0}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <ul class="full small" aria-label="Icon files" tabindex="0">
    {#each files as { path, use }, index (index)}
      {@const found = pictures.stateOf(path)}
      <li class="row">
        <span class="thumb">
          {#if found.status === 'ready'}<img src={found.image.src} alt="" />{/if}
        </span>
        <span class="clip mono" title={path}>{path}</span>
        {#if found.status === 'absent'}
          <span class="badge warning" title={found.reason}>Absent</span>
        {:else if found.status === 'remote'}
          <button class="button tiny" onclick={() => pictures.allow(found.host)}>
            Load from {found.host}
          </button>
        {/if}
        <span class="muted use">{use}</span>
      </li>
    {/each}
    {#if files.length >= MOST_ICONS}<li class="muted">
        Only the first {MOST_ICONS} files are listed.
      </li>{/if}
  </ul>
{/if}

<style>
  .picker {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto auto;
    align-items: start;
    gap: 6px;
  }

  .picker button {
    margin-top: 19px;
  }

  ul {
    max-height: 160px;
    overflow: auto;
  }

  li {
    min-height: 22px;
  }

  .thumb,
  img {
    flex: none;
    width: 18px;
    height: 18px;
    object-fit: contain;
  }

  .use {
    margin-left: auto;
    white-space: nowrap;
  }
</style>
