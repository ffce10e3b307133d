<script lang="ts">
  import { ArrowDown, ArrowUp, Plus, X } from '@lucide/svelte';
  import type { Pointer } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import type { Rule } from '../../../src-core/model/style';
  import type { Symbolizer } from '../../../src-core/model/symbolizer';
  import { shapeKindsOf } from '../../../src-core/style/appearance';
  import { withFilter } from '../../../src-core/style/classes';
  import { defined } from '../../../src-core/style/effective';
  import { formatCount } from '../../../src-core/util/text';
  import Setting from '../../form/Setting.svelte';
  import Settings from '../../form/Settings.svelte';
  import { preview } from '../map/preview.svelte';
  import { doc } from '../../state/document.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import Menu from '../../ui/Menu.svelte';
  import { moved, newSymbolizer } from './edits';
  import FilterField from './FilterField.svelte';
  import { INCLUSION, KIND_LABELS, number } from './specs';
  import SymbolizerFields from './SymbolizerFields.svelte';

  const { type, rule, path }: { type: ResolvedType; rule: Rule; path: Pointer } = $props();

  const { symbolizers } = $derived(rule);
  const additions = $derived.by(() => {
    const [shape] = shapeKindsOf(type);
    const kinds = (Object.keys(KIND_LABELS) as Symbolizer['kind'][]).slice(
      shape === 'polygon' ? 0 : shape === 'line' ? 1 : 2,
    );
    return kinds.map((kind) => ({
      label: KIND_LABELS[kind],
      run: () => write([...symbolizers, newSymbolizer(type, kind)]),
    }));
  });

  function write(value: Symbolizer[]): void {
    doc.change([{ path: `${path}/symbolizers`, value }]);
  }

  function setElse(value: unknown): void {
    doc.change([{ path, value: defined({ ...rule, else: value, filter: undefined }) }]);
  }

  function reveal(element: HTMLElement): void {
    element.parentElement?.scrollIntoView({ block: 'nearest' });
  }
</script>

<div class="stack editor" {@attach reveal}>
  <div class="fields">
    {#if !rule.else}
      <FilterField
        {type}
        filter={rule.filter ?? ''}
        onchange={(filter) => doc.change([{ path, value: withFilter(type, rule, filter) }])}
      />
    {/if}
    <Settings
      owners={[path]}
      specs={[
        { key: 'title', label: 'In the legend', kind: 'text' },
        { ...number('minScale', 'Hide closer than 1:', 0), placeholder: 'No limit' },
        { ...number('maxScale', 'Hide farther than 1:', 0), placeholder: 'No limit' },
        INCLUSION,
      ]}
    />
  </div>
  <div class="row wrap">
    <div class="grow">
      <Setting
        owners={[path]}
        spec={{ key: 'else', label: 'Draw what no other rule draws', kind: 'flag' }}
        onchange={setElse}
      />
    </div>
    {#if preview.scale}<span class="muted small">
        The map is at 1:{formatCount(Math.round(preview.scale))}
      </span>{/if}
  </div>

  {#each symbolizers as symbolizer, at (`${at} ${symbolizer.kind}`)}
    {@const name = KIND_LABELS[symbolizer.kind]}
    <div class="stack symbolizer" role="group" aria-label={name}>
      <div class="row tools">
        <h4 class="grow">{name}</h4>
        {#if symbolizers.length > 1}
          <IconButton
            icon={ArrowUp}
            label="Draw this {symbolizer.kind} earlier"
            disabled={at === 0}
            onclick={() => write(moved(symbolizers, at, -1))}
          />
          <IconButton
            icon={ArrowDown}
            label="Draw this {symbolizer.kind} later"
            disabled={at === symbolizers.length - 1}
            onclick={() => write(moved(symbolizers, at, 1))}
          />
          <IconButton
            icon={X}
            label="Remove this {symbolizer.kind}"
            onclick={() => write(symbolizers.toSpliced(at, 1))}
          />
        {/if}
      </div>
      <SymbolizerFields {type} {symbolizer} path="{path}/symbolizers/{at}" />
    </div>
  {/each}
  <div><Menu items={additions} class="button"><Plus /> Draw on top</Menu></div>
</div>

<style>
  .editor {
    padding: 8px 10px 10px;
  }

  .symbolizer {
    gap: 4px;
    padding-top: 4px;
    border-top: 1px solid var(--line);
  }

  .tools {
    gap: 0;
    height: 24px;
  }
</style>
