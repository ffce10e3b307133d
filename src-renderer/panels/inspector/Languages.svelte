<script lang="ts">
  import type { Snippet } from 'svelte';
  import Field from '../../form/Field.svelte';
  import TextBox from '../../form/TextBox.svelte';
  import { writeKey } from '../../form/write';
  import { doc } from '../../state/document.svelte';
  import { localesOf } from '../../state/locales';

  /** `children` shows the fields of one language. */
  const { children: fieldsOf }: { children: Snippet<[string]> } = $props();

  const locales = $derived(localesOf(doc.project));
  let problem = $state<string>();

  function add(typed: string): string | undefined {
    const locale = typed.trim();
    if (!/^[a-z]{2,3}(-[a-z0-9]{2,8})*$/i.test(locale)) return 'Write a code such as nl or de-CH.';
    if (!locales.includes(locale)) writeKey([''], 'locales', [...locales, locale]);
    return undefined;
  }
</script>

{#each locales as locale (locale)}
  <h4>In {locale}</h4>
  {@render fieldsOf(locale)}
{:else}
  <p class="full muted">
    Add a language to translate titles and labels. The top bar then gets a language switch.
  </p>
{/each}
<div class="full fields">
  <Field label="Add a language" {problem}>
    {#snippet children(id)}
      <TextBox
        {id}
        text=""
        placeholder="Such as nl"
        oncommit={add}
        onproblem={(refusal) => (problem = refusal)}
      />
    {/snippet}
  </Field>
</div>
