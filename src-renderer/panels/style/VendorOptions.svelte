<script lang="ts">
  import type { Pointer } from '../../../src-core/model/pointer';
  import Setting from '../../form/Setting.svelte';
  import { writeKey } from '../../form/write';

  const { owner, key = 'vendorOptions' }: { owner: Pointer; key?: string } = $props();

  /** Every option is text, also where it was typed as a number. */
  function write(options: unknown): void {
    const entries = Object.entries(options ?? {}).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);
    writeKey([owner], key, Object.fromEntries(entries));
  }
</script>

<Setting
  owners={[owner]}
  spec={{
    key,
    label: 'All GeoServer options (not previewed)',
    kind: 'json',
    shape: 'object',
    span: 'full',
    placeholder: '{"name": "value"}',
  }}
  onchange={write}
/>
