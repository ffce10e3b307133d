<script lang="ts" generics="Id extends string">
  import type { Snippet } from 'svelte';
  import Tabs from '../../ui/Tabs.svelte';

  interface Props {
    title: string;
    /** Differs for each thing inspected, so that half-typed text does not follow the selection. */
    subject: string;
    tabs: { id: Id; label: string; count?: number }[];
    wanted: Id;
    children: Snippet<[Id]>;
  }

  let { title, subject, tabs, wanted = $bindable(), children }: Props = $props();
  const current = $derived((tabs.find((tab) => tab.id === wanted) ?? tabs[0])?.id ?? wanted);
</script>

<section class="panel" aria-label="Inspector" data-region>
  <header class="row">
    <Tabs label="Settings" {tabs} {current} onselect={(id) => (wanted = id)} />
    <h3 class="grow clip muted small">{title}</h3>
  </header>
  {#key `${subject} ${current}`}
    <div class="scroll" role="tabpanel" aria-label={title}>
      <div class="fields">{@render children(current)}</div>
    </div>
  {/key}
</section>

<style>
  header {
    flex: none;
    padding: 0 12px 0 4px;
    border-bottom: 1px solid var(--line);
    background: var(--chrome);
  }

  h3 {
    font-weight: 400;
    text-align: right;
  }

  .fields {
    max-width: 1100px;
    padding: 8px 13px 12px;
  }

  .fields :global(h4) {
    grid-column: 1 / -1;
    margin: 8px 0 -2px;
  }

  .fields > :global(h4:first-child) {
    margin-top: 0;
  }
</style>
