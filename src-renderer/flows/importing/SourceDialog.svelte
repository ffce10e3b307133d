<script lang="ts" module>
  export type ImportStart = { pick: 'files' | 'folder' } | { text: string };
</script>

<script lang="ts">
  import { Files, FolderOpen } from '@lucide/svelte';
  import { SCHEMA_READERS } from '../../../src-core/formats/registry';
  import FormDialog from '../../dialogs/FormDialog.svelte';
  import Field from '../../form/Field.svelte';
  import { app } from '../../state/app.svelte';
  import type { Closable } from '../../state/dialogs.svelte';

  const { close }: Closable<ImportStart> = $props();

  const EXAMPLES = [
    'The address of a WFS, OGC API Features service, file or database',
    'Cells from a spreadsheet, GeoJSON, or a CREATE TABLE script',
    'A type spec such as *geom:Point:srid=4326,name:String',
  ].join('\n');

  let text = $state('');
</script>

<FormDialog
  title="Import"
  width={580}
  action="Read it"
  ready={text.trim() !== ''}
  oncancel={close}
  onsubmit={() => close({ text })}
>
  <div class="row">
    <button
      type="button"
      class="button large grow"
      data-first
      onclick={() => close({ pick: 'files' })}
    >
      <Files /> Choose files…
    </button>
    <button type="button" class="button large grow" onclick={() => close({ pick: 'folder' })}>
      <FolderOpen /> Choose a folder…
    </button>
  </div>
  <Field label="Or paste a web address, rows or a schema">
    {#snippet children(id)}
      <textarea
        {id}
        class="input mono"
        rows="6"
        wrap="off"
        spellcheck="false"
        placeholder={EXAMPLES}
        bind:value={text}></textarea>
    {/snippet}
  </Field>
  <dl class="small muted">
    <dt>Data</dt>
    <dd>{app.startup?.dataFormats.map(({ name }) => name).join(', ')}</dd>
    <dt>Designs</dt>
    <dd>{SCHEMA_READERS.map(({ label }) => label).join(', ')}</dd>
  </dl>
</FormDialog>

<style>
  .row {
    gap: 10px;
    margin: 4px 0;
  }

  .large {
    flex: 1;
    height: 44px;
  }

  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 4px 12px;
  }

  dt {
    font-weight: 600;
  }
</style>
