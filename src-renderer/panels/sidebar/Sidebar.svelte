<script lang="ts">
  import { Eye, EyeOff, List, Plus, Tag } from '@lucide/svelte';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { formatCount } from '../../../src-core/util/text';
  import { doc } from '../../state/document.svelte';
  import { newFeatureType, newPropertyType } from '../../state/editing';
  import { sources } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import { moveFocus } from '../../ui/focus';
  import IconButton from '../../ui/IconButton.svelte';
  import Menu from '../../ui/Menu.svelte';
  import TypeIcon from '../../ui/TypeIcon.svelte';
  import Connections from './Connections.svelte';
  import Section from './Section.svelte';
  import SidebarItem from './SidebarItem.svelte';

  const NEW_PROPERTY_TYPES = [
    { label: 'Code list', run: () => newPropertyType('codeList') },
    { label: 'Property type', run: () => newPropertyType('plain') },
  ];

  function toggleOnMap({ name }: ResolvedType): void {
    const others = view.hiddenTypes.filter((hidden) => hidden !== name);
    view.hiddenTypes = view.hiddenTypes.includes(name) ? others : [...others, name];
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
<nav
  class="panel scroll"
  aria-label="Types"
  onkeydown={(event) => moveFocus(event, 'vertical', '[data-item]')?.click()}
>
  <Section
    title="Feature types"
    hint={doc.types.length > 0
      ? undefined
      : 'Drop a data file on the window, or add a type with +.'}
  >
    {#snippet add()}<IconButton
        icon={Plus}
        label="Add feature type"
        onclick={newFeatureType}
      />{/snippet}
    {#each doc.types as type (type.path)}
      {@const count = sources.reportOf(type)?.count}
      {@const hidden = view.hiddenTypes.includes(type.name)}
      <SidebarItem item={type} detail={count === undefined ? undefined : formatCount(count)}>
        <TypeIcon geometry={type.geometry?.geometry?.type} abstract={type.abstract} />
        {#snippet tool()}
          {#if type.source && type.geometry}
            <IconButton
              icon={hidden ? EyeOff : Eye}
              label="{hidden ? 'Show' : 'Hide'} {type.name} on the map"
              data-pinned={hidden || undefined}
              onclick={() => toggleOnMap(type)}
            />
          {/if}
        {/snippet}
      </SidebarItem>
    {/each}
  </Section>

  <Section
    title="Property types"
    hint={doc.propertyTypes.length > 0
      ? undefined
      : 'Add a code list or definition that several properties share.'}
  >
    {#snippet add()}<Menu
        items={NEW_PROPERTY_TYPES}
        label="Add property type"
        class="button quiet square"
      >
        <Plus />
      </Menu>{/snippet}
    {#each doc.propertyTypes as type (type.path)}
      <SidebarItem item={type}>
        {#if type.values}<List class="muted" />{:else}<Tag class="muted" />{/if}
      </SidebarItem>
    {/each}
  </Section>

  <Connections />
</nav>

<style>
  nav {
    padding: 0 6px 8px;
    background: var(--chrome);
  }
</style>
