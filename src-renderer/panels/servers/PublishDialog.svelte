<script lang="ts" module>
  let lastUsed: string | undefined;
</script>

<script lang="ts">
  import { Plus } from '@lucide/svelte';
  import { SERVER_LABELS } from '../../../src-core/model/address';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import TypesSelect from '../../form/TypesSelect.svelte';
  import { attempt } from '../../dialogs/ask';
  import type { Closable } from '../../state/dialogs.svelte';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';
  import Dialog from '../../ui/Dialog.svelte';
  import { editConnection, kindOf } from './connections';
  import DatabasePublish from './DatabasePublish.svelte';
  import GeoServerPublish from './GeoServerPublish.svelte';

  const { close }: Closable<void> = $props();

  let name = $state(lastUsed);
  let onlySelected = $state(false);
  /** The server is being changed: the dialog stays until that ends or is cancelled. */
  let working = $state(false);

  const connections = $derived(doc.project.connections ?? []);
  const connection = $derived(connections.find((each) => each.name === name) ?? connections[0]);
  const typeNames = $derived(onlySelected && view.type ? view.typeNames : undefined);

  $effect(() => {
    lastUsed = connection?.name;
  });

  async function add(): Promise<void> {
    name = (await editConnection()) ?? name;
  }
</script>

<Dialog title="Publish" width={connection ? 760 : 460} locked={working} oncancel={close}>
  {#if connection}
    <fieldset class="fields" disabled={working}>
      <Field label="Publish to" span="double">
        {#snippet children(id)}
          <div class="row">
            <Select
              {id}
              data-first
              value={connection.name}
              choices={connections.map((each) => ({
                value: each.name,
                label: `${each.name} (${SERVER_LABELS[kindOf(each)]})`,
              }))}
              onchoose={(chosen) => (name = chosen)}
            />
            <button type="button" class="button" onclick={() => attempt(add)}><Plus /> New</button>
          </div>
        {/snippet}
      </Field>
      <Field label="Types" span="double">
        {#snippet children(id)}<TypesSelect {id} bind:onlySelected />{/snippet}
      </Field>
    </fieldset>
    {#key connection}
      {#if kindOf(connection) === 'geoserver'}
        <GeoServerPublish {connection} {typeNames} bind:working {close} />
      {:else}
        <DatabasePublish {connection} {typeNames} bind:working {close} />
      {/if}
    {/key}
  {:else}
    <p class="muted">
      There is nowhere to publish yet. Connect to PostGIS, MySQL, MariaDB or GeoServer, or choose a
      GeoPackage file. You see the plan before anything changes.
    </p>
    <footer class="dialog-footer">
      <button type="button" class="button" onclick={() => close()}>Cancel</button>
      <button type="button" class="button primary" data-first onclick={() => attempt(add)}>
        Add a connection…
      </button>
    </footer>
  {/if}
</Dialog>
