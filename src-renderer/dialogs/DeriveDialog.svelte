<script lang="ts">
  import { untrack } from 'svelte';
  import { deriveType } from '../../src-core/editing/edits/derive';
  import type { ResolvedType } from '../../src-core/model/resolve';
  import { freeName } from '../../src-core/util/text';
  import CrsButton from '../form/CrsButton.svelte';
  import Field from '../form/Field.svelte';
  import type { Closable } from '../state/dialogs.svelte';
  import { doc } from '../state/document.svelte';
  import { editAndSelect } from '../state/editing';
  import TickList from '../ui/TickList.svelte';
  import FormDialog from './FormDialog.svelte';

  interface Props extends Closable<void> {
    type: ResolvedType;
  }

  const { type, close }: Props = $props();
  const isTaken = (name: string): boolean => doc.types.some((other) => other.name === name);

  let name = $state(untrack(() => freeName(`${type.name}_derived`, isTaken)));
  let properties = $state.raw(untrack(() => type.properties.map((property) => property.name)));
  let crs = $state<string>();

  function derive(): void {
    const request = { name: name.trim(), properties, crs };
    if (editAndSelect((project) => deriveType(project, type.name, request))) close();
  }
</script>

<FormDialog
  title="Derive a type from {type.name}"
  width={540}
  action="Derive"
  ready={name.trim() !== '' && !isTaken(name.trim()) && properties.length > 0}
  oncancel={close}
  onsubmit={derive}
>
  <p class="muted">A separate type over the same data, with fewer properties or another CRS.</p>
  <div class="fields">
    <Field label="Name" problem={isTaken(name.trim()) ? 'That name is taken.' : undefined}>
      {#snippet children(id)}<input {id} data-first class="input" bind:value={name} />{/snippet}
    </Field>
    {#if type.geometry}
      <Field label="Coordinate system" span="double">
        {#snippet children(id)}
          <CrsButton
            {id}
            code={crs}
            none="The same as {type.name}"
            onchoose={(code) => (crs = code)}
          />
        {/snippet}
      </Field>
    {/if}
  </div>
  <h3 class="eyebrow">Properties to keep</h3>
  <TickList items={type.properties} ticked={properties} onchange={(kept) => (properties = kept)} />
</FormDialog>
