<script lang="ts">
  import type { Violation } from '../../src-core/data/profile/report';
  import type { Change } from '../../src-core/model/change';
  import { typeNamed } from '../../src-core/editing/lookup';
  import { effectiveEntry, entryOf, entryPointer } from '../../src-core/model/mapped-paths';
  import { child } from '../../src-core/model/pointer';
  import type { Scalar } from '../../src-core/model/project';
  import type { ResolvedProperty } from '../../src-core/model/resolve';
  import { formatCount } from '../../src-core/util/text';
  import { checkValue } from '../../src-core/constraints/check-value';
  import { convertValue } from '../../src-core/values/convert';
  import type { Closable } from '../state/dialogs.svelte';
  import { doc } from '../state/document.svelte';
  import FormDialog from './FormDialog.svelte';

  interface Props extends Closable<void> {
    property: ResolvedProperty;
    violation: Violation;
  }

  const { property, violation, close }: Props = $props();
  const listId = $props.id();

  const typed = $state<string[]>([]);
  const emptied = $state<boolean[]>([]);

  const lines = $derived(
    violation.values.map(({ value, count }, index) => ({
      from: value,
      count,
      ...(emptied[index] || !typed[index] ? {} : readAs(typed[index])),
    })),
  );
  const ready = $derived(
    lines.every((line) => !line.problem) &&
      lines.some((line, index) => emptied[index] || line.to !== undefined),
  );

  function readAs(text: string): { to?: Scalar; problem?: string } {
    const converted = convertValue(text, property.type);
    if (!converted.ok) return { problem: converted.reason };
    const problem = checkValue({ ...property, list: false }, converted.value)[0]?.message;
    return { to: converted.value as Scalar, problem };
  }

  function apply(): void {
    const type = typeNamed(doc.project, violation.featureType);
    const isMapped = type.locked || entryOf(type, property.name) !== undefined;
    const { valueMap = [], nullValues = [] } = effectiveEntry(type, property.name);
    const empty = lines.filter((_, index) => emptied[index]).map(({ from }) => from);
    const mapped = lines.flatMap(({ from, to }) => (to === undefined ? [] : [{ from, to }]));
    const kept = valueMap.filter(({ from }) => !mapped.some((line) => line.from === from));
    const changes: Change[] = Object.entries({
      valueMap: [...kept, ...mapped],
      nullValues: [...nullValues, ...empty],
    }).map(([key, list]) => ({
      path: child(isMapped ? entryPointer(type, property.name) : property.path, key),
      value: list.length > 0 ? list : undefined,
    }));
    if (doc.change(changes)) close();
  }
</script>

<FormDialog
  title="Map values of {property.name}"
  width={600}
  action="Map values"
  {ready}
  oncancel={close}
  onsubmit={apply}
>
  <p class="muted">The design reads these values as others. The source file is not changed.</p>
  <table class="table">
    <thead><tr><th>In the source</th><th>Rows</th><th>Read as</th><th>No value</th></tr></thead>
    <tbody>
      {#each lines as line, index (index)}
        <tr>
          <td class="clip from" title={String(line.from)}>{line.from}</td>
          <td>{formatCount(line.count)}</td>
          <td>
            <input
              class="input"
              list={listId}
              aria-label="Read {line.from} as"
              aria-invalid={line.problem !== undefined}
              placeholder="Leave as it is"
              disabled={emptied[index]}
              bind:value={typed[index]}
            />
            {#if line.problem}<p class="error small">{line.problem}</p>{/if}
          </td>
          <td>
            <input
              type="checkbox"
              aria-label="Read {line.from} as no value"
              bind:checked={emptied[index]}
            />
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
  <datalist id={listId}>
    {#each property.values ?? [] as code, index (index)}<option value={code.value}>
        {code.label}
      </option>{/each}
  </datalist>
</FormDialog>

<style>
  .from {
    max-width: 200px;
  }

  p {
    white-space: normal;
  }

  .table .input:not([aria-invalid='true']) {
    border-color: var(--control-line);
  }
</style>
