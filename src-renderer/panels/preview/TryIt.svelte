<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { counted } from '../../../src-core/util/text';
  import { computeRows } from '../../../src-core/values/computed';
  import { checkValue } from '../../../src-core/constraints/check-value';
  import { brokenRules, offeredCodes } from '../../../src-core/constraints/rules/check-row';
  import { ruleInWords } from '../../../src-core/constraints/rules/wording';
  import { valueIn } from '../../../src-core/values/value';
  import Callout from '../callout/Callout.svelte';
  import { ExampleRows } from '../../state/example-rows.svelte';
  import { rowOf, typedFrom, type Typed } from './entry';
  import EntryFields from './EntryFields.svelte';

  const { type }: { type: ResolvedType } = $props();

  const examples = new ExampleRows(() => type, 20);
  let shown = $state(0);
  /** Absent until the user types: the form then holds an example. */
  let entered = $state.raw<Typed>();

  const example = $derived(examples.rows[shown % Math.max(1, examples.rows.length)] ?? {});
  const typed = $derived(entered ?? typedFrom(type.properties, example));
  const row = $derived(
    entered ? (computeRows(type, [rowOf(type.properties, typed)])[0] ?? {}) : example,
  );
  const faults = $derived(
    type.properties
      .filter((property) => property.type !== 'geometry' && !property.generated)
      .filter((property) => checkValue(property, valueIn(row, property.name)).length > 0).length,
  );

  const broken = $derived(brokenRules(type, row).map(({ rule }) => rule));
  const errors = $derived(broken.filter(({ severity }) => severity !== 'warning').length);
  const verdict = $derived(
    faults
      ? `${counted(faults, 'field')} to fix`
      : errors
        ? `Breaks ${counted(errors, 'rule')}`
        : 'This feature fits',
  );

  function nextExample(): void {
    if (!entered) shown += 1;
    entered = undefined;
  }
</script>

<div class="toolbar">
  <h2 class="clip">Try out {type.name}</h2>
  <span class={['badge', faults + errors ? 'error' : 'accent']} role="status">
    {verdict}
  </span>
  <span class="grow"></span>
  <button class="button" onclick={nextExample}>
    {examples.areReal ? 'Next row' : 'Next sample'}
  </button>
  <button class="button" onclick={() => (entered = {})}>New feature</button>
</div>
<div class="scroll columns">
  <section class="stack" aria-label="Entry form">
    <h3 class="eyebrow">Entry form</h3>
    <EntryFields
      properties={type.properties}
      {row}
      {typed}
      codesOf={(property) => offeredCodes(type, property, row)}
      ontype={(key, text) => (entered = { ...typed, [key]: text })}
    />
    {#each broken as rule (rule.path)}
      <p class="note {rule.severity ?? 'error'}">Rule "{rule.name}": {ruleInWords(rule)}.</p>
    {/each}
  </section>
  <section class="stack preview" aria-label="Call-out preview">
    <h3 class="eyebrow">Call-out</h3>
    <div class="floating"><Callout {type} {row} /></div>
    <p class="muted small">Nothing typed here is stored, and the source is never changed.</p>
  </section>
</div>

<style>
  .columns {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 380px));
    align-items: start;
    gap: 24px;
    padding: 14px;
  }

  .preview {
    position: sticky;
    top: 0;
  }

  .floating {
    box-shadow: none;
  }
</style>
