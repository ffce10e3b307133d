<script lang="ts">
  import { KeyRound, Plus, Trash2 } from '@lucide/svelte';
  import { removals } from '../../../src-core/editing/mentions';
  import { isWithin } from '../../../src-core/model/pointer';
  import type { Index } from '../../../src-core/model/project';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import type { FeatureRule } from '../../../src-core/model/rules';
  import { freeName } from '../../../src-core/util/text';
  import { doc } from '../../state/document.svelte';
  import { suggestions } from '../../state/findings.svelte';
  import { problems } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import Menu from '../../ui/Menu.svelte';
  import SuggestionLine from '../problems/SuggestionLine.svelte';
  import { RULE_KINDS } from './kinds';
  import RuleCard from './RuleCard.svelte';
  import Verdict from './Verdict.svelte';

  const { type }: { type: ResolvedType } = $props();

  /** A place within the rule that is open. */
  let opened = $derived(view.revealed?.path ?? '');
  const rules = $derived(type.rules ?? []);
  const keys = $derived(
    (type.declared.indexes ?? []).flatMap(({ unique, properties }, at) =>
      unique && properties.length > 1
        ? { names: properties.join(', '), path: `${type.path}/indexes/${at}` }
        : [],
    ),
  );
  const offers = $derived(
    suggestions.of(type)?.result?.filter(({ kind }) => kind === 'rule') ?? [],
  );
  const items = $derived(
    RULE_KINDS.flatMap((kind, group) =>
      kind.starters(type).map(({ label, disabled, make }, at) => ({
        label,
        disabled,
        separated: group > 0 && at === 0,
        run: async () => add(await make()),
      })),
    ),
  );

  function add(made: FeatureRule | Index | undefined): void {
    if (!made) return;
    if ('properties' in made)
      return void doc.change([{ path: `${type.path}/indexes/-`, value: made }]);
    const name = freeName(made.name, (one) => rules.some((rule) => rule.name === one));
    const path = `${type.path}/rules/${type.declared.rules?.length ?? 0}`;
    if (doc.change([{ path: `${type.path}/rules/-`, value: { ...made, name } }])) opened = path;
  }
</script>

<div class="toolbar">
  <h2 class="clip">Rules of {type.name}</h2>
  <span class="grow"></span>
  <Menu class="button" {items}><Plus />Add rule</Menu>
</div>
{#if rules.length + keys.length + offers.length === 0}
  <Empty
    title="{type.name} has no rules"
    text="A rule says what one property cannot, such as “the end is after the start”. Choose Add rule, and see at once which rows break it."
  />
{:else}
  <div class="scroll">
    <ul aria-label="Rules">
      {#each rules as rule (rule.path)}
        {@const open = isWithin(opened, rule.path)}
        <li><RuleCard {type} {rule} {open} ontoggle={() => (opened = open ? '' : rule.path)} /></li>
      {/each}
      {#each keys as { names, path } (path)}
        <li class="row">
          <span class="row grow key">
            <KeyRound /><strong>Unique together</strong><span class="clip muted">{names}</span>
          </span>
          <Verdict {type} found={problems.within(path)} />
          <IconButton
            icon={Trash2}
            label="Allow duplicates of {names}"
            onclick={() => doc.change(removals(doc.project, [path]))}
          />
        </li>
      {/each}
    </ul>
    {#if offers.length > 0}
      <section class="stack" aria-label="Suggested rules">
        <h3 class="eyebrow">The data already keeps these</h3>
        {#each offers as suggestion, index (index)}<SuggestionLine {suggestion} placed />{/each}
      </section>
    {/if}
  </div>
{/if}

<style>
  li {
    padding: 3px 8px 3px 4px;
    border-bottom: 1px solid var(--line);
  }

  .key {
    gap: 8px;
    min-height: 28px;
    padding: 0 8px;
    white-space: nowrap;
  }

  strong {
    font-weight: 600;
  }

  section {
    padding: 14px 12px;
  }
</style>
