<script lang="ts">
  import { ArrowDown, ArrowUp, ChevronDown, ChevronRight, Plus, X } from '@lucide/svelte';
  import { tick } from 'svelte';
  import type { Pointer } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import type { Pass, Rule } from '../../../src-core/model/style';
  import { ruleLabel } from '../../../src-core/style/legend';
  import { isInScale } from '../../../src-core/style/scale';
  import { counted, formatCount } from '../../../src-core/util/text';
  import { preview } from '../map/preview.svelte';
  import { problems } from '../../state/problems.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import { moved, newRule, setRules } from './edits';
  import PassOrder from './PassOrder.svelte';
  import RuleEditor from './RuleEditor.svelte';
  import Swatch from '../symbols/Swatch.svelte';

  interface Props {
    type: ResolvedType;
    path: Pointer;
    index: number;
    pass: Pass;
    counts?: number[];
    openRule?: Pointer;
  }

  let { type, path, index, pass, counts, openRule = $bindable() }: Props = $props();
  const PAGE = 100;

  let list = $state<HTMLElement>();
  let shown = $state(PAGE);
  let showsOrder = $state(false);

  const { rules } = $derived(pass);
  const pathAt = (at: number): Pointer => `${path}/rules/${at}`;
  const openAt = $derived(rules.findIndex((_, at) => pathAt(at) === openRule));
  const order = $derived(
    [
      pass.ruleEvaluation === 'first' ? 'First match' : 'All matches',
      ...(pass.sortBy ?? []).map(({ property }) => `by ${property}`),
    ].join(', '),
  );

  /** The rule that is open stays open, wherever it ends up. */
  function write(next: Rule[], open = rules[openAt]): void {
    if (open) openRule = next.includes(open) ? pathAt(next.indexOf(open)) : undefined;
    setRules(type, path, next);
  }

  async function focus(at: number, selector: string): Promise<void> {
    await tick();
    const item = list?.children[at];
    (
      item?.querySelector<HTMLElement>(`${selector}:enabled`) ?? item?.querySelector('button')
    )?.focus();
  }

  function add(): void {
    const rule = newRule(type);
    const at = rules.at(-1)?.else ? rules.length - 1 : rules.length;
    write(rules.toSpliced(at, 0, rule), rule);
    shown = Math.max(shown, at + 1);
    void focus(at, '[role="combobox"]');
  }

  function move(at: number, step: -1 | 1): void {
    write(moved(rules, at, step));
    void focus(at + step, `[data-step="${step}"]`);
  }

  function remove(at: number): void {
    write(rules.toSpliced(at, 1));
    void focus(Math.min(at, rules.length - 1), 'button');
  }
</script>

<section class="stack" aria-label={index === 0 ? 'Rules' : `Rules, set ${index + 1}`}>
  <div class="row heading">
    <h3 class="grow clip">{pass.title ?? (index === 0 ? 'Rules' : 'On top of these')}</h3>
    <button
      class="button tiny quiet order"
      title="Which rules draw a feature, and in what order"
      aria-expanded={showsOrder}
      onclick={() => (showsOrder = !showsOrder)}
    >
      <span class="clip">{order}</span><ChevronDown />
    </button>
    <button class="button tiny" onclick={add}><Plus /> Add rule</button>
  </div>
  {#if showsOrder}<PassOrder {type} {path} />{/if}
  <ul bind:this={list}>
    {#each rules.slice(0, shown) as rule, at (at)}
      {@const label = ruleLabel(rule)}
      {@const count = counts?.[at]}
      {@const Chevron = at === openAt ? ChevronDown : ChevronRight}
      <li class:open={at === openAt}>
        <div class="row line">
          <button
            class="row grow summary"
            aria-expanded={at === openAt}
            onclick={() => (openRule = at === openAt ? undefined : pathAt(at))}
          >
            <Chevron />
            <Swatch {type} symbolizers={rule.symbolizers} />
            <span class="clip title">{label}</span>
            <span class="grow clip mono muted">
              {rule.else ? 'all the rest' : label === rule.filter?.trim() ? '' : rule.filter}
            </span>
            {#if problems.within(pathAt(at)).length > 0}<span class="badge warning">
                Check
              </span>{/if}
            {#if preview.scale !== undefined && !isInScale(rule, preview.scale)}<span class="badge">
                Not at this scale
              </span>{/if}
            {#if count !== undefined}
              <span class="small muted count" title={counted(count, 'feature')}>
                {formatCount(count)}
              </span>
            {/if}
          </button>
          <span class="tools">
            <IconButton
              icon={ArrowUp}
              label="Move {label} up"
              data-step="-1"
              disabled={at === 0}
              onclick={() => move(at, -1)}
            />
            <IconButton
              icon={ArrowDown}
              label="Move {label} down"
              data-step="1"
              disabled={at === rules.length - 1}
              onclick={() => move(at, 1)}
            />
            <IconButton icon={X} label="Remove {label}" onclick={() => remove(at)} />
          </span>
        </div>
        {#if at === openAt}<RuleEditor {type} {rule} path={pathAt(at)} />{/if}
      </li>
    {/each}
  </ul>
  {#if rules.length > shown}
    <button class="button quiet" onclick={() => (shown += PAGE)}>
      Show more of the {rules.length}
    </button>
  {/if}
</section>

<style>
  section {
    gap: 6px;
  }

  .heading {
    align-items: flex-end;
  }

  .order {
    max-width: 50%;
    color: var(--muted);
    font-weight: 400;
  }

  ul {
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  li + li {
    border-top: 1px solid var(--line);
  }

  .line {
    padding-right: 2px;
  }

  .line:hover,
  .open .line {
    background: var(--chrome);
  }

  .summary {
    height: 27px;
    padding-left: 4px;
  }

  .summary > :global(svg) {
    color: var(--muted);
  }

  .title {
    flex: 0 1 auto;
    min-width: 26%;
  }

  .count {
    min-width: 34px;
    font-variant-numeric: tabular-nums;
    text-align: right;
  }

  .tools {
    display: flex;
  }

  li:not(.open) .line:not(:hover, :focus-within) .tools {
    opacity: 0.55;
  }
</style>
