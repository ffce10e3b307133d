<script lang="ts">
  import { ArrowRight } from '@lucide/svelte';
  import {
    applyRenames,
    NAME_STYLES,
    planRenames,
    type NameStyle,
    type RenameRule,
  } from '../../src-core/editing/edits/bulk-rename';
  import { declaredAmong } from '../../src-core/editing/references';
  import type { ResolvedProperty } from '../../src-core/model/resolve';
  import { counted, formatCount } from '../../src-core/util/text';
  import Field from '../form/Field.svelte';
  import Select from '../form/Select.svelte';
  import { choicesFrom } from '../form/spec';
  import type { Closable } from '../state/dialogs.svelte';
  import { doc } from '../state/document.svelte';
  import { isOwn } from '../state/editing';
  import { view } from '../state/view.svelte';
  import VirtualList from '../ui/VirtualList.svelte';
  import FormDialog from './FormDialog.svelte';

  const { close }: Closable<void> = $props();

  const selected = view.properties.filter(isOwn);
  const owners = view.items.length > 1 ? counted(view.items.length, 'type') : view.item?.name;
  const propertiesOf = (items: typeof view.items): ResolvedProperty[] =>
    items.flatMap(({ properties = [] }) => declaredAmong(properties));
  const scopes = [
    {
      label: `The ${formatCount(selected.length)} selected properties`,
      items: selected.length > 1 ? selected : [],
    },
    { label: `The properties of ${owners}`, items: propertiesOf(view.items) },
    { label: `The names of ${owners}`, items: view.items.length > 1 ? view.items : [] },
    { label: 'The properties of all types', items: propertiesOf(doc.types) },
    { label: 'The names of all types', items: doc.types },
  ].filter(({ items }) => items.length > 0);

  let scope = $state(scopes[0]?.label);
  const rule: RenameRule = $state({});

  const items = $derived(scopes.find(({ label }) => label === scope)?.items ?? []);
  const plan = $derived(planRenames(doc.project, items, { ...rule }));

  function rename(): void {
    if (doc.edit((project) => applyRenames(project, plan))) close();
  }
</script>

{#snippet text(label: string, key: Exclude<keyof RenameRule, 'style'>)}
  <Field {label}>
    {#snippet children(id)}
      <input {id} class="input" autocomplete="off" spellcheck="false" bind:value={rule[key]} />
    {/snippet}
  </Field>
{/snippet}

<FormDialog
  title="Rename in bulk"
  width={660}
  action={plan.length > 0 ? `Rename ${formatCount(plan.length)}` : 'Rename'}
  ready={plan.length > 0}
  oncancel={close}
  onsubmit={rename}
>
  <div class="fields">
    <Field label="What to rename" span="double">
      {#snippet children(id)}
        <Select
          {id}
          value={scope}
          choices={choicesFrom(scopes.map(({ label }) => label))}
          onchoose={(chosen) => (scope = chosen)}
        />
      {/snippet}
    </Field>
    <Field label="Spelling" span="double">
      {#snippet children(id)}
        <Select
          {id}
          data-first
          value={rule.style}
          none="As it is"
          choices={choicesFrom(NAME_STYLES)}
          onchoose={(style) => (rule.style = style as NameStyle | undefined)}
        />
      {/snippet}
    </Field>
    {@render text('Find', 'find')}
    {@render text('Replace with', 'replace')}
    {@render text('Prefix', 'prefix')}
    {@render text('Suffix', 'suffix')}
  </div>
  <div class="preview">
    {#if plan.length > 0}
      <VirtualList items={plan} label="New names" height={24} readonly>
        {#snippet row({ from, to, note })}
          <p class="row">
            <span class="grow clip muted">{from}</span>
            <ArrowRight class="muted" />
            <span class="grow row">
              <span class="clip">{to}</span>
              {#if note}<span class="badge warning">{note}</span>{/if}
            </span>
          </p>
        {/snippet}
      </VirtualList>
    {:else}
      <p class="muted nothing">No name changes yet. The new names appear here.</p>
    {/if}
  </div>
  <p class="muted small" role="status">
    {formatCount(plan.length)} of {counted(items.length, 'name')} change. Keys, relations, formulas and
    styles follow, and the data is still read from the same fields.
  </p>
</FormDialog>

<style>
  .preview {
    display: flex;
    height: 266px;
    min-height: 100px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  p.row {
    gap: 12px;
    padding: 0 10px;
  }

  .nothing {
    margin: auto;
  }
</style>
