<script lang="ts">
  import { CircleCheck } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import { hasErrors } from '../../../src-core/model/diagnostic';
  import type { Connection } from '../../../src-core/model/project';
  import { databaseAt, workspaceOf } from '../../../src-core/model/address';
  import type { GeoServerOrder, GeoServerResult } from '../../../src-core/api/publishing';
  import Link from '../callout/Link.svelte';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import TextBox from '../../form/TextBox.svelte';
  import Findings from '../../flows/importing/Findings.svelte';
  import { doc } from '../../state/document.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { addressIn } from './connections';
  import PublishFrame from './PublishFrame.svelte';
  import { Task } from './task.svelte';

  interface Props {
    connection: Connection;
    typeNames: string[] | undefined;
    working: boolean;
    close: () => void;
  }

  let { connection, typeNames, working = $bindable(), close }: Props = $props();

  const task = new Task<GeoServerResult>();
  const databases = (doc.project.connections ?? []).filter(
    (each) => databaseAt(each.url ?? '')?.isGeoServerStore,
  );

  let database = $state(databases[0]?.url);
  let databaseHost = $state('');
  let tried = $state(false);

  const order: Omit<GeoServerOrder, 'dryRun'> = $derived({
    project: doc.project,
    baseDir: doc.origin.baseDir,
    typeNames,
    address: addressIn(connection),
    workspace: workspaceOf(doc.project, connection),
    database,
    databaseHost: databaseHost || undefined,
  });
  const failed = $derived(hasErrors(task.result?.diagnostics ?? []));

  $effect(() => {
    void order;
    untrack(() => run(true));
    return () => task.reset();
  });

  async function run(dryRun: boolean): Promise<void> {
    tried = working = !dryRun;
    const label = dryRun ? 'Planning' : 'Publishing';
    await task.run((signal) =>
      jobs.run('publishGeoServer', { ...order, dryRun }, { label, signal }),
    );
    if (!dryRun) working = false;
  }
</script>

<fieldset class="fields" disabled={working}>
  <Field label="GeoServer reads the rows from" span="double">
    {#snippet children(id)}
      <Select
        {id}
        value={database}
        none="A GeoPackage, uploaded now"
        choices={databases.map(({ name, url }) => ({
          value: url ?? '',
          label: `The tables published to ${name}`,
        }))}
        onchoose={(url) => (database = url)}
      />
    {/snippet}
  </Field>
  {#if database}
    <Field label="Host and port of that database, from GeoServer" span="double">
      {#snippet children(id)}
        <TextBox
          {id}
          text={databaseHost}
          placeholder="The same as from here"
          oncommit={(text) => void (databaseHost = text.trim())}
        />
      {/snippet}
    </Field>
  {/if}
</fieldset>

<PublishFrame
  failure={task.failure}
  ready={task.result !== undefined && !failed}
  {working}
  {tried}
  onplan={() => run(true)}
  onpublish={() => run(false)}
  {close}
>
  {#if task.result}
    {#if tried && !failed}<h3 class="row">
        <CircleCheck color="var(--accent)" /> Published to {connection.name}
      </h3>{/if}
    {#each tried ? task.result.layers : [] as { name, wms, wfs } (name)}
      <p>
        <strong>{name}</strong>: <Link href={wms}>map (WMS)</Link>, <Link href={wfs}>
          features (WFS)
        </Link>
      </p>
    {/each}
    {#each task.result.steps as step, index (index)}<p>{step}</p>{/each}
    <Findings diagnostics={task.result.diagnostics} />
  {:else if task.busy}
    <p class="muted">Talking to GeoServer…</p>
  {/if}
</PublishFrame>
