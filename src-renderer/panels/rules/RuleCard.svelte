<script lang="ts">
  import { ChevronDown, ChevronRight, Trash2 } from '@lucide/svelte';
  import { ruleInWords } from '../../../src-core/constraints/rules/wording';
  import { removals } from '../../../src-core/editing/mentions';
  import type { ResolvedRule, ResolvedType } from '../../../src-core/model/resolve';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import TextBox from '../../form/TextBox.svelte';
  import { writeKey } from '../../form/write';
  import { doc } from '../../state/document.svelte';
  import { problems } from '../../state/problems.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import ConditionField from './ConditionField.svelte';
  import { RULE_KINDS } from './kinds';
  import Verdict from './Verdict.svelte';

  interface Props {
    type: ResolvedType;
    rule: ResolvedRule;
    open: boolean;
    ontoggle: () => void;
  }

  const { type, rule, open, ontoggle }: Props = $props();
  const SEVERITIES = [{ value: 'warning', label: 'Only warn' }];

  const found = $derived(problems.within(rule.path));
  /** A rule is written for the properties of the type that declares it. */
  const owner = $derived(doc.types.find(({ name }) => name === rule.inheritedFrom) ?? type);
  const Editor = $derived(RULE_KINDS.find((kind) => kind.matches(rule))?.editor);

  function rename(text: string): string | undefined {
    const name = text.trim();
    if (name === '') return 'A name cannot be empty.';
    if (type.rules?.some((one) => one !== rule && one.name === name))
      return 'Another rule has this name.';
    writeKey([rule.path], 'name', name);
    return undefined;
  }
</script>

<div class="row">
  <button class="list-item grow" aria-expanded={open} onclick={ontoggle}>
    {#if open}<ChevronDown />{:else}<ChevronRight />{/if}
    <strong class="clip">{rule.name}</strong>
    <span class="grow clip muted">{ruleInWords(rule)}</span>
    {#if rule.inheritedFrom}<span class="badge">from {rule.inheritedFrom}</span>{/if}
  </button>
  <Verdict {type} {found} />
  <IconButton
    icon={Trash2}
    label="Delete {rule.name}"
    disabled={rule.inheritedFrom !== undefined}
    onclick={() => doc.change(removals(doc.project, [rule.path]))}
  />
</div>
{#if open}
  <div class="fields">
    {#if Editor}<Editor type={owner} {rule} />{/if}
    <ConditionField type={owner} {rule} key="when" label="Only where" placeholder="Every feature" />
    <Field label="Name" span="double">
      {#snippet children(id)}<TextBox {id} text={rule.name} oncommit={rename} />{/snippet}
    </Field>
    <Field label={rule.spatial ? 'When it is broken' : 'A row that breaks it'}>
      {#snippet children(id)}
        <Select
          {id}
          value={rule.severity === 'warning' ? 'warning' : undefined}
          none={rule.spatial ? 'Fail the check' : 'Reject'}
          choices={SEVERITIES}
          onchoose={(value) => writeKey([rule.path], 'severity', value)}
        />
      {/snippet}
    </Field>
    <Field label="Message" span="full">
      {#snippet children(id)}
        <TextBox
          {id}
          text={rule.message ?? ''}
          placeholder="What to tell whoever breaks the rule"
          oncommit={(text) => writeKey([rule.path], 'message', text.trim() || undefined)}
        />
      {/snippet}
    </Field>
    {#each found as problem, index (index)}
      <div class="full">
        <ProblemLine
          {problem}
          placed={problem.violation && problem.violation.featureType !== type.name}
        />
      </div>
    {/each}
  </div>
{/if}

<style>
  strong {
    max-width: 45%;
    font-weight: 600;
  }

  .fields {
    padding: 6px 30px 10px 31px;
  }
</style>
