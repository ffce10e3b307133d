<script lang="ts">
  import { Database, FileBox, Globe, Plus } from '@lucide/svelte';
  import { editConnection, kindOf } from '../servers/connections';
  import { attempt } from '../../dialogs/ask';
  import { doc } from '../../state/document.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import Section from './Section.svelte';

  const ICONS = { postgis: Database, mysql: Database, geopackage: FileBox, geoserver: Globe };
  const connections = $derived(doc.project.connections ?? []);
</script>

<Section
  title="Connections"
  hint={connections.length > 0
    ? undefined
    : 'Add a database or GeoServer to import from or publish to.'}
>
  {#snippet add()}
    <IconButton
      icon={Plus}
      label="Add connection"
      onclick={() => attempt(() => editConnection())}
    />
  {/snippet}
  {#each connections as connection, index (index)}
    {@const Icon = ICONS[kindOf(connection)]}
    <li>
      <button
        class="list-item"
        title={connection.url ?? connection.path}
        onclick={() => attempt(() => editConnection(index))}
      >
        <Icon class="muted" /><span class="clip">{connection.name}</span>
      </button>
    </li>
  {/each}
</Section>
