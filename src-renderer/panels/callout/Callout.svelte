<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { calloutOf, titleOf } from '../../../src-core/values/format/present';
  import type { Row } from '../../../src-core/values/value';
  import { relationsOf } from '../../../src-core/values/relations';
  import { doc } from '../../state/document.svelte';
  import { view, type FeaturePick } from '../../state/view.svelte';
  import CalloutValue from './CalloutValue.svelte';
  import Related from './Related.svelte';

  interface Props {
    type: ResolvedType;
    row: Row;
    /** Without it, relations are not looked up. */
    onfollow?: (feature: Omit<FeaturePick, 'by'>) => void;
  }

  const { type, row, onfollow }: Props = $props();
  const relations = $derived(onfollow ? relationsOf(doc.types, type, row, view.locale) : []);
  const incoming = $derived(relations.filter(({ property }) => !property));
  const callout = $derived(calloutOf(type, row, view.locale));
</script>

<article aria-label="Call-out">
  <header class="row wrap">
    <h3>{callout.name}</h3>
    <p class="muted small">{titleOf(type, view.locale)}</p>
  </header>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="entries small" role="group" aria-label="Values" tabindex="0">
    {#each callout.sections as section, index (index)}
      {#if section.title}<h4 class="eyebrow">{section.title}</h4>{/if}
      <dl>
        {#each section.entries as entry (entry.property.path)}
          <dt class="muted" title={entry.description}>{entry.title}</dt>
          {@const own = relations.filter(({ property }) => property === entry.property)}
          <dd>
            {#if onfollow && own.length > 0}
              <Related relations={own} {onfollow} fallback={entry.text} />
            {:else}
              <CalloutValue {...entry} />
            {/if}
          </dd>
        {/each}
      </dl>
    {/each}
    {#if onfollow && incoming.length > 0}
      <h4 class="eyebrow">Related</h4>
      <dl>
        {#each incoming as relation, index (index)}
          <dt class="muted">{relation.title}</dt>
          <dd><Related relations={[relation]} {onfollow} /></dd>
        {/each}
      </dl>
    {/if}
  </div>
</article>

<style>
  article {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    overflow-wrap: anywhere;
  }

  header {
    align-items: baseline;
    gap: 0 8px;
    padding: 6px 52px 5px 10px;
    border-bottom: 1px solid var(--line);
  }

  .entries {
    padding: 5px 10px 7px;
    overflow: auto;
  }

  h4 {
    margin: 8px 0 3px;
    color: var(--accent);
  }

  h4:first-child {
    margin-top: 0;
  }

  dl {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
    gap: 1px 10px;
  }
</style>
