<script lang="ts">
  import { parseAddress, type Address, type DatabaseInfo } from '../../../src-core/model/address';
  import Field from '../../form/Field.svelte';

  let { address = $bindable(), info }: { address: Address; info: DatabaseInfo } = $props();

  /** A whole URL pasted as the host fills in every field. */
  function setHost(text: string): void {
    address = parseAddress(text) ?? { ...address, host: text.trim() };
  }
</script>

<Field label="Host" span="double">
  {#snippet children(id)}
    <input
      {id}
      class="input"
      placeholder="db.example.org, or paste a URL"
      bind:value={() => address.host, setHost}
    />
  {/snippet}
</Field>
<Field label="Port">
  {#snippet children(id)}
    <input
      {id}
      class="input"
      inputmode="numeric"
      placeholder={String(info.defaultPort)}
      bind:value={() => address.port, (text) => (address.port = text.replace(/\D/g, ''))}
    />
  {/snippet}
</Field>
<Field label="Database">
  {#snippet children(id)}<input {id} class="input" bind:value={address.path} />{/snippet}
</Field>
{#if info.hasSchemas}
  <Field label="Schema">
    {#snippet children(id)}<input
        {id}
        class="input"
        placeholder="public"
        bind:value={address.options.schema}
      />{/snippet}
  </Field>
{/if}
<Field label="User">
  {#snippet children(id)}<input {id} class="input" bind:value={address.user} />{/snippet}
</Field>
<Field label="Encryption" span="full">
  {#snippet children(id)}
    <select
      {id}
      class="input"
      bind:value={() => address.options.sslmode ?? '', (mode) => (address.options.sslmode = mode)}
    >
      <option value="">Verified TLS, except on this computer</option>
      <option value="verify-full">Always verified TLS</option>
      <option value="require">TLS without checking the certificate</option>
      <option value="disable">None</option>
    </select>
  {/snippet}
</Field>
