<script lang="ts">
  import { CircleCheck } from '@lucide/svelte';
  import { basename, join } from '../../../src-core/util/path';
  import { untrack } from 'svelte';
  import type { Connection } from '../../../src-core/model/project';
  import { sourceFrom } from '../../../src-core/model/sources';
  import {
    addressOf,
    formatAddress,
    DATABASES,
    isDatabase,
    kindOfAddress,
    parseAddress,
    SERVER_LABELS,
    workspaceOf,
    type Address,
    type ServerKind,
  } from '../../../src-core/model/address';
  import type { ServerInfo } from '../../../src-core/api/publishing';
  import { freeName } from '../../../src-core/util/text';
  import Field from '../../form/Field.svelte';
  import Findings from '../../flows/importing/Findings.svelte';
  import { api } from '../../state/api';
  import { attempt } from '../../dialogs/ask';
  import type { Closable } from '../../state/dialogs.svelte';
  import { doc } from '../../state/document.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { fileNameFor, pickPaths } from '../../dialogs/picking';
  import { saveFolder } from '../../flows/saving';
  import Dialog from '../../ui/Dialog.svelte';
  import DatabaseFields from './DatabaseFields.svelte';
  import { Task } from './task.svelte';

  interface Props extends Closable<{ connection: Connection; browse: boolean } | 'remove'> {
    connection?: Connection;
  }

  const { connection: existing, close }: Props = $props();
  const start = untrack(() => existing);
  const BLANK: Address = {
    scheme: '',
    user: '',
    password: '',
    host: '',
    port: '',
    path: '',
    options: {},
  };
  const startAddress = parseAddress(start?.url ?? '') ?? BLANK;

  let kind = $state<ServerKind>(start ? kindOfAddress(start.url ?? '') : 'postgis');
  const database = $derived(isDatabase(kind) ? DATABASES[kind] : undefined);
  let name = $state(start?.name ?? '');
  let address = $state(startAddress);
  let site = $state(
    start && kindOfAddress(start.url ?? '') === 'geoserver'
      ? formatAddress({ ...startAddress, user: '' })
      : '',
  );
  let workspace = $state(start?.workspace ?? '');
  let path = $state(start?.path ?? '');
  let forgotten = $state(false);
  const test = new Task<ServerInfo>();

  const others = $derived(
    (doc.project.connections ?? []).filter((other) => other !== start).map((other) => other.name),
  );
  const place = $derived.by((): Omit<Connection, 'name'> | undefined => {
    if (kind === 'geopackage') return path.trim() ? { path: path.trim() } : undefined;
    if (kind !== 'geoserver')
      return {
        url: formatAddress({ ...address, scheme: database?.schemes[0] ?? '' }),
      };
    const web = /^https?:/i.test(site.trim()) ? parseAddress(site) : undefined;
    return (
      web && {
        url: formatAddress({ ...web, user: address.user || web.user }),
        ...(workspace.trim() && { workspace: workspace.trim() }),
      }
    );
  });
  const usualName = $derived(
    freeName(
      (kind === 'geopackage' ? basename(path) : kind === 'geoserver' ? '' : address.path) || kind,
      (each) => others.includes(each),
    ),
  );
  const isTaken = $derived(others.includes(name.trim()));
  const connection = $derived(
    place && !isTaken ? { name: name.trim() || usualName, ...place } : undefined,
  );
  const target = $derived(place && addressOf({ name, ...place }, doc.origin.baseDir));

  $effect(() => {
    void target;
    return () => test.reset();
  });

  /** A password that came with a pasted URL is handed over, and left out of the project. */
  async function passOnPassword(): Promise<void> {
    const password = address.password || parseAddress(site)?.password;
    if (target && password) await api.setPassword({ address: target, password, remember: false });
  }

  function runTest(): void {
    void test.run(async (signal) => {
      await passOnPassword();
      return jobs.run('testConnection', { address: target ?? '' }, { signal });
    });
  }

  async function keep(browse: boolean): Promise<void> {
    await passOnPassword();
    if (connection) close({ connection, browse });
  }

  async function pickFile(mode: 'files' | 'save'): Promise<void> {
    const startPath =
      mode === 'save' ? join(saveFolder(), fileNameFor(doc.project.name, 'gpkg')) : undefined;
    const filters = [{ name: 'GeoPackage', extensions: ['gpkg'] }];
    const [picked] = await pickPaths({ mode, title: 'Choose the GeoPackage', startPath, filters });
    if (picked) path = sourceFrom({ path: picked }, doc.origin.baseDir).path ?? picked;
  }

  async function forgetPassword(): Promise<void> {
    await api.forgetPassword(start?.url ?? '');
    forgotten = true;
  }
</script>

<Dialog
  title={start ? `Connection ${start.name}` : 'Add a connection'}
  width={560}
  oncancel={close}
  onsubmit={() => attempt(() => keep(false))}
>
  <div class="fields">
    <Field label="Kind">
      {#snippet children(id)}
        <select {id} data-first class="input" bind:value={kind}>
          {#each Object.entries(SERVER_LABELS) as [value, label] (value)}<option {value}>
              {label}
            </option>{/each}
        </select>
      {/snippet}
    </Field>
    <Field label="Name" span="double" problem={isTaken ? 'That name is taken.' : undefined}>
      {#snippet children(id)}<input
          {id}
          class="input"
          placeholder={usualName}
          bind:value={name}
        />{/snippet}
    </Field>
    {#if kind === 'geopackage'}
      <Field
        label="File"
        span="full"
        hint="A file that does not exist yet is made by the first publish."
      >
        {#snippet children(id)}
          <div class="row">
            <input {id} class="input" bind:value={path} />
            <button type="button" class="button" onclick={() => attempt(() => pickFile('files'))}>
              Existing…
            </button>
            <button type="button" class="button" onclick={() => attempt(() => pickFile('save'))}>
              New…
            </button>
          </div>
        {/snippet}
      </Field>
    {:else if kind === 'geoserver'}
      <Field label="Address" span="full">
        {#snippet children(id)}<input
            {id}
            class="input"
            placeholder="https://maps.example.org/geoserver"
            bind:value={site}
          />{/snippet}
      </Field>
      <Field label="User">
        {#snippet children(id)}<input {id} class="input" bind:value={address.user} />{/snippet}
      </Field>
      <Field label="Workspace" span="double">
        {#snippet children(id)}
          <input {id} class="input" placeholder={workspaceOf(doc.project)} bind:value={workspace} />
        {/snippet}
      </Field>
    {:else if database}
      <DatabaseFields bind:address info={database} />
    {/if}
  </div>
  {#if kind !== 'geopackage'}
    <p class="row muted small">
      <span class="grow">
        The password is asked for when it is needed, and never saved in the project.
      </span>
      {#if start?.url}
        <button
          type="button"
          class="button tiny"
          disabled={forgotten}
          onclick={() => attempt(forgetPassword)}
        >
          {forgotten ? 'Forgotten' : 'Forget it'}
        </button>
      {/if}
    </p>
  {/if}
  {#if test.result}
    <p class="note accent" role="status">
      <CircleCheck color="var(--accent)" />{test.result.description}
    </p>
    <Findings diagnostics={test.result.diagnostics} />
  {:else if test.failure}
    <p class="note error" role="alert">{test.failure}</p>
  {/if}

  {#snippet footer()}
    <button type="button" class="button" disabled={!place || test.busy} onclick={runTest}>
      {test.busy ? 'Testing…' : 'Test'}
    </button>
    {#if kind !== 'geoserver'}
      <button
        type="button"
        class="button"
        disabled={!connection}
        onclick={() => attempt(() => keep(true))}
      >
        Browse tables…
      </button>
    {/if}
    <span class="grow"></span>
    {#if start}<button type="button" class="button" onclick={() => close('remove')}>
        Remove
      </button>{/if}
    <button type="button" class="button" onclick={() => close()}>Cancel</button>
    <button class="button primary" disabled={!connection}>{start ? 'Done' : 'Add'}</button>
  {/snippet}
</Dialog>
