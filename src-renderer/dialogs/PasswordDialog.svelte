<script lang="ts">
  import FormDialog from './FormDialog.svelte';
  import Field from '../form/Field.svelte';
  import { app } from '../state/app.svelte';
  import type { Closable } from '../state/dialogs.svelte';

  interface Props extends Closable<{ password: string; remember: boolean }> {
    message: string;
    address: string;
  }

  const { message, address, close }: Props = $props();

  let password = $state('');
  let remember = $state(false);
</script>

<FormDialog
  title="The server asks for a password"
  action="Connect"
  oncancel={close}
  onsubmit={() => close({ password, remember })}
>
  <p class="note">{message}</p>
  <Field label="Password" hint="For {address}">
    {#snippet children(id)}
      <input
        {id}
        data-first
        class="input"
        type="password"
        autocomplete="off"
        bind:value={password}
      />
    {/snippet}
  </Field>
  {#if app.startup?.canKeepPasswords}
    <label class="row">
      <input type="checkbox" bind:checked={remember} /> Keep it in this computer’s keychain
    </label>
  {:else}
    <p class="muted small">It is remembered until the app closes, and never written to disk.</p>
  {/if}
</FormDialog>
