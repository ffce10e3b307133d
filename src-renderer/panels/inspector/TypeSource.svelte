<script lang="ts">
  import type { Guess, SourceOption } from '../../../src-core/data/store';
  import { withoutMapping } from '../../../src-core/model/mapped-paths';
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { counted } from '../../../src-core/util/text';
  import Setting from '../../form/Setting.svelte';
  import { writeKey } from '../../form/write';
  import Guesses from '../../flows/importing/Guesses.svelte';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import { attempt } from '../../dialogs/ask';
  import { overrideSource, relinkSource } from '../../flows/linking';
  import { problems } from '../../state/problems.svelte';
  import { sourceOf, sources } from '../../state/sources.svelte';

  const { type }: { type: ResolvedType } = $props();

  const reading = $derived(sources.stateOf(type));
  const report = $derived(sources.reportOf(type));
  const path = $derived(child(type.path, 'source'));

  // An override stays on show while its source is read again, or cannot be.
  const guesses: Guess[] = $derived.by(() => {
    const { path, url, connection, layer, ...overrides } = withoutMapping(type.source ?? {});
    const made = report?.schema.guesses ?? [];
    const others = (Object.keys(overrides) as SourceOption[]).filter(
      (key) => !made.some(({ option }) => option === key),
    );
    return [
      ...made,
      ...others.map((option) => ({ option, label: option, evidence: '', sure: true })),
    ];
  });
</script>

{#if type.source}
  <div class="full row">
    <p class="grow">
      <span class="clip path" title={sourceOf(type)?.path}>
        {type.source.path ?? type.source.url ?? type.source.connection}
      </span>
      <span class="muted small">
        {#if report}
          {report.format}, {counted(report.count, 'row')}, {counted(report.fields.length, 'field')}
        {:else if reading?.status === 'scanning'}
          Reading…
        {/if}
      </span>
    </p>
    <button class="button" onclick={() => attempt(() => relinkSource(type))}>Change…</button>
    <button class="button" onclick={() => writeKey([type.path], 'source', undefined)}>
      Unlink
    </button>
  </div>
  {#if type.source.layer !== undefined || reading?.status === 'failed'}
    <Setting
      owners={[path]}
      spec={{ key: 'layer', label: 'Layer', kind: 'text', span: 'double' }}
    />
  {/if}
  <div class="full">
    <Guesses
      {guesses}
      source={type.source}
      onoverride={(option, value) => overrideSource(type, option, value)}
    />
  </div>
  {#each problems.all.filter((problem) => problem.path === path) as problem, index (index)}
    <div class="full"><ProblemLine {problem} /></div>
  {/each}
{:else}
  <p class="full muted">
    This type has no data, so the map shows made-up features. Link a file to check the design
    against real rows.
  </p>
  <div class="full">
    <button class="button" onclick={() => attempt(() => relinkSource(type))}>
      Link a data file…
    </button>
  </div>
{/if}

<style>
  .path {
    display: block;
    font-weight: 500;
  }
</style>
