<script lang="ts">
  import { Copy, Grid3x3, Save } from '@lucide/svelte';
  import { Pane, PaneGroup } from 'paneforge';
  import { findTarget, settingsFor } from '../../../src-core/formats/registry';
  import { hasErrors } from '../../../src-core/model/diagnostic';
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { subsetOf } from '../../../src-core/model/subset';
  import CodeEditor from '../../ui/editor/CodeEditor.svelte';
  import Select from '../../form/Select.svelte';
  import Setting from '../../form/Setting.svelte';
  import TypesSelect from '../../form/TypesSelect.svelte';
  import { writeKey } from '../../form/write';
  import { attempt } from '../../dialogs/ask';
  import { doc } from '../../state/document.svelte';
  import { notices } from '../../state/notices.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import SeverityIcon from '../../ui/SeverityIcon.svelte';
  import Splitter from '../../ui/Splitter.svelte';
  import { choice } from './choice.svelte';
  import { GROUPED_TARGETS } from './groups';
  import Losses from './Losses.svelte';
  import { exportOne } from './run-export';

  const { type }: { type: ResolvedType } = $props();
  const LANGUAGES = { json: 'json', xml: 'xml', sql: 'pgsql', html: 'xml', text: 'plaintext' };

  const target = $derived(findTarget(choice.targetId) ?? GROUPED_TARGETS[0]!);
  const settings = $derived(settingsFor(doc.project, target));
  const isOne = $derived(
    target.scope === 'type' || (view.exportsSelection && view.typeNames.length === 1),
  );
  const typeName = $derived(isOne ? type.name : undefined);
  const subset = $derived(
    view.exportsSelection && !isOne ? subsetOf(doc.project, view.typeNames) : undefined,
  );
  const project = $derived(subset?.project ?? doc.project);
  const plan = $derived(target.plan(project, { typeName, settings }));
  const designErrors = $derived(
    doc.halfTyped ? [] : doc.diagnostics.filter(({ severity }) => severity === 'error'),
  );
  const diagnostics = $derived([
    ...designErrors,
    ...(subset?.diagnostics ?? []),
    ...inWhole(plan.diagnostics),
  ]);
  const blocked = $derived(hasErrors(diagnostics));
  const text = $derived(hasErrors(plan.diagnostics) ? undefined : plan.write());
  const withData = $derived(choice.withData && (target.takesData ?? false));

  function inWhole<Item extends { path: string }>(items: Item[]): Item[] {
    if (!subset) return items;
    // The changes of a fix are for the subset, so it is not offered.
    return items.map((item) => ({
      ...item,
      path: subset.pathInWhole(item.path),
      fixes: undefined,
    }));
  }

  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(text ?? '');
    notices.tell('Copied to the clipboard.');
  }
</script>

<div class="toolbar">
  <span class="format">
    <Select
      aria-label="Format"
      title={target.description}
      value={target.id}
      choices={GROUPED_TARGETS.map(({ id, label, group }) => ({ value: id, label, group }))}
      onchoose={(id) => (choice.targetId = id ?? choice.targetId)}
    />
  </span>
  <button class="button quiet" onclick={() => (choice.comparing = true)}>
    <Grid3x3 /> All formats
  </button>
  <span class="grow"></span>
  {#if !target.files && !withData}
    <button class="button" disabled={blocked} onclick={() => attempt(copy)}><Copy /> Copy</button>
  {/if}
  <button
    class="button primary"
    disabled={blocked}
    onclick={() => attempt(() => exportOne({ project, target, typeName, withData }))}
  >
    <Save /> Save…
  </button>
</div>
<div class="toolbar wrap options small">
  <TypesSelect
    aria-label="What to export"
    disabled={target.scope === 'type'}
    bind:onlySelected={view.exportsSelection}
  />
  {#each target.options as { key, label, choices } (`${target.id} ${key}`)}
    {@const path = child('exports', target.id, key)}
    {#if choices}
      <label class="row">
        <span class="muted">{label}</span>
        <Select
          value={String(settings[key] ?? choices[0]?.value)}
          {choices}
          onchoose={(value) =>
            writeKey([''], path, value === choices[0]?.value ? undefined : value)}
        />
      </label>
    {:else}
      <Setting owners={['']} spec={{ key: path, label, kind: 'flag' }} />
    {/if}
  {/each}
  {#if target.takesData}
    <label class="row">
      <input type="checkbox" bind:checked={choice.withData} /> With the data
    </label>
  {/if}
</div>
{#if target.caveat}<p class="note warning small">
    <SeverityIcon severity="warning" />{target.caveat}
  </p>{/if}
<PaneGroup direction="vertical" autoSaveId="export" class="grow">
  <Pane defaultSize={68} minSize={20}>
    <div class="panel">
      {#if text === undefined}
        <Empty title="{target.label} cannot be written yet" text="Fix the errors below." />
      {:else}
        {#key target.id}
          <CodeEditor {text} language={LANGUAGES[target.language]} label="{target.label} output" />
        {/key}
      {/if}
    </div>
  </Pane>
  <Splitter label="Height of the list of losses" />
  <Pane minSize={10}><Losses {diagnostics} names={inWhole(plan.names)} {target} /></Pane>
</PaneGroup>

<style>
  .format {
    width: 210px;
  }

  .options {
    gap: 4px 14px;
    min-height: 34px;
    padding-block: 3px;
    background: var(--chrome);
    white-space: nowrap;
  }

  .options :global(select) {
    width: auto;
    max-width: 220px;
    height: 24px;
  }

  .note {
    border-radius: 0;
  }
</style>
