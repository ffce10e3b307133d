<script lang="ts">
  import Field from '../../form/Field.svelte';
  import type { Closable } from '../../state/dialogs.svelte';
  import Dialog from '../../ui/Dialog.svelte';
  import { preview } from './preview.svelte';

  const { close }: Closable<never> = $props();

  let url = $state(preview.online.url);
  let attribution = $state(preview.online.attribution);
  let problem = $state<string>();

  function show(): void {
    const isTemplate = [/^https?:\/\/[^/]/i, /\{z\}/, /\{x\}/, /\{-?y\}/].every((part) =>
      part.test(url.trim()),
    );
    problem = isTemplate ? undefined : 'Write an http or https address with {z}, {x} and {y}.';
    if (!isTemplate) return;
    preview.online = { url: url.trim(), attribution: attribution.trim(), shown: true };
    close();
  }

  function switchOff(): void {
    preview.online = { ...preview.online, shown: false };
    close();
  }
</script>

<Dialog title="Online base map" oncancel={close} onsubmit={show}>
  <p class="muted">
    Picture tiles under your data. The server learns which places you look at. This is your own
    setting, and is not saved in the project.
  </p>
  <Field label="Address of the tiles" {problem}>
    {#snippet children(id)}
      <input
        {id}
        class="input mono"
        data-first
        spellcheck="false"
        placeholder={'https://tiles.example.org/{z}/{x}/{y}.png'}
        aria-invalid={problem !== undefined}
        bind:value={url}
      />
    {/snippet}
  </Field>
  <Field label="Credit, as the provider asks for it">
    {#snippet children(id)}<input {id} class="input" bind:value={attribution} />{/snippet}
  </Field>
  {#snippet footer()}
    <button type="button" class="button" onclick={() => close()}>Cancel</button>
    {#if preview.online.shown}
      <button type="button" class="button" onclick={switchOff}>Switch off</button>
    {/if}
    <button class="button primary">Show</button>
  {/snippet}
</Dialog>
