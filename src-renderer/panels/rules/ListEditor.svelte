<script lang="ts">
  import { designValue } from '../../../src-core/constraints/constraint';
  import type { Code, Scalar } from '../../../src-core/model/project';
  import type {
    ResolvedProperty,
    ResolvedRule,
    ResolvedType,
  } from '../../../src-core/model/resolve';
  import { counted } from '../../../src-core/util/text';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import { doc } from '../../state/document.svelte';

  const { type, rule }: { type: ResolvedType; rule: ResolvedRule } = $props();
  /** A larger matrix is shown one column at a time. */
  const MOST_CELLS = 2500;

  let shownAt = $state(0);
  const list = $derived(rule.list!);
  const child = $derived(type.properties.find(({ name }) => name === list.property));
  const parent = $derived(type.properties.find(({ name }) => name === list.by));
  const codes = $derived(child?.values ?? []);
  const kinds = $derived(parent?.values ?? list.cases.map(({ when }): Code => ({ value: when })));
  const isLarge = $derived(codes.length * kinds.length > MOST_CELLS);
  const columns = $derived(
    (isLarge ? kinds.slice(shownAt, shownAt + 1) : kinds).map((kind) => {
      const values = list.cases[placeOf(kind)]?.values ?? codes.map(({ value }) => value);
      const keys = new Set(values.map((value) => keyIn(child, value)));
      return { kind, allowed: new Set(codes.filter(({ value }) => keys.has(keyIn(child, value)))) };
    }),
  );

  function keyIn(property: ResolvedProperty | undefined, value: Scalar): unknown {
    return designValue(value, property?.type ?? 'text');
  }

  function labelOf({ value, label }: Code): string {
    return label || String(value);
  }

  function placeOf(kind: Code): number {
    return list.cases.findIndex(({ when }) => keyIn(parent, when) === keyIn(parent, kind.value));
  }

  function allow(kind: Code, isAllowed: (code: Code) => boolean): void {
    const value = { when: kind.value, values: codes.filter(isAllowed).map((code) => code.value) };
    const at = placeOf(kind);
    doc.change([{ path: `${rule.path}/list/cases/${at < 0 ? '-' : at}`, value }]);
  }
</script>

{#if isLarge}
  <Field label="Where {list.by} is" span="double">
    {#snippet children(id)}
      <Select
        {id}
        value={String(shownAt)}
        choices={kinds.map((kind, at) => ({ value: String(at), label: labelOf(kind) }))}
        onchoose={(at) => (shownAt = Number(at))}
      />
    {/snippet}
  </Field>
{/if}
{#if codes.length === 0 || kinds.length === 0}
  <p class="full muted">
    Give {codes.length === 0 ? list.property : list.by} a code list to edit this rule as a matrix. It
    has {counted(list.cases.length, 'list')} now, which the JSON view shows.
  </p>
{:else}
  <div class="full matrix">
    <table class="table" aria-label="The codes of {list.property} for each {list.by}">
      <thead>
        <tr>
          <th scope="col">{list.property} \ {list.by}</th>
          {#each columns as { kind }, at (at)}<th scope="col">{labelOf(kind)}</th>{/each}
        </tr>
      </thead>
      <tbody>
        <tr>
          <td class="muted">All</td>
          {#each columns as { kind, allowed }, at (at)}
            <td>
              <input
                type="checkbox"
                aria-label="All with {labelOf(kind)}"
                bind:checked={() => allowed.size === codes.length, (on) => allow(kind, () => on)}
              />
            </td>
          {/each}
        </tr>
        {#each codes as code, index (index)}
          <tr>
            <td>{labelOf(code)}</td>
            {#each columns as { kind, allowed }, at (at)}
              <td>
                <input
                  type="checkbox"
                  aria-label="{labelOf(code)} with {labelOf(kind)}"
                  bind:checked={
                    () => allowed.has(code),
                    (on) => allow(kind, (one) => (one === code ? on : allowed.has(one)))
                  }
                />
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
{/if}

<style>
  .matrix {
    max-height: 320px;
    overflow: auto;
  }

  .table {
    width: auto;
  }

  .table :is(th, td):not(:first-child) {
    min-width: 72px;
    text-align: center;
  }

  .table td:first-child {
    position: sticky;
    left: 0;
    background: var(--surface);
  }
</style>
