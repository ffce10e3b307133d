<script lang="ts">
  import { VALUE_KEYS } from '../../../src-core/constraints/table';
  import type { Violation } from '../../../src-core/data/profile/report';
  import { isWithin } from '../../../src-core/model/pointer';
  import MapValuesDialog from '../../dialogs/MapValuesDialog.svelte';
  import { attempt } from '../../dialogs/ask';
  import { reviewDelivery } from '../../flows/importing';
  import { chooseCrs, relinkSource } from '../../flows/linking';
  import { dialogs } from '../../state/dialogs.svelte';
  import { doc } from '../../state/document.svelte';
  import type { Problem, ProblemAction } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import SeverityIcon from '../../ui/SeverityIcon.svelte';

  interface Props {
    problem: Problem;
    /** One line, with the first way out only. */
    brief?: boolean;
    /** Names the type that the problem is in. */
    placed?: boolean;
    /** It stands above its own rows. */
    rowsShown?: boolean;
  }

  const { problem, brief, placed, rowsShown }: Props = $props();
  const MAPPABLE: string[] = ['type', ...VALUE_KEYS, 'references'];

  const { violation, action } = $derived(problem);
  const owner = $derived(
    doc.types.find((type) => type.name === violation?.featureType) ??
      [...doc.types, ...doc.propertyTypes].find((item) => isWithin(problem.path, item.path)),
  );
  const property = $derived(owner?.properties?.find(({ name }) => name === violation?.property));
  const fixes = $derived((problem.fixes ?? []).slice(0, brief ? 1 : undefined));

  function act(action: ProblemAction): unknown {
    if ('run' in action) return action.run();
    if (action.opens === 'crs') return chooseCrs(problem.path);
    if (action.opens === 'relink') return relinkSource(action.type);
    return reviewDelivery(action.type, action.report);
  }

  function showRows({ featureType, property, rule, name }: Violation): void {
    if (owner) view.selectItem(owner.path);
    view.violation = { featureType, property, rule, name };
    view.tab = 'data';
  }

  function showOnMap({ featureType, property, rule, name }: Violation): void {
    view.violation = { featureType, property, rule, name };
    view.mapShown = true;
  }
</script>

<div class="row line" class:brief class:wrap={!brief}>
  <button
    class="row message"
    title={brief ? problem.message : undefined}
    onclick={() => view.reveal(problem.path)}
  >
    <SeverityIcon severity={problem.severity} />
    {#if placed && owner}<span class="badge">{owner.name}</span>{/if}
    <span class:clip={brief}>{problem.message}</span>
  </button>
  <fieldset class="row" class:wrap={!brief} disabled={problem.stale}>
    {#if violation && !rowsShown}
      <button class="button tiny" onclick={() => showRows(violation)}>Show rows</button>
    {/if}
    {#if violation?.rule === 'spatial'}
      <button class="button tiny" onclick={() => showOnMap(violation)}>Show on map</button>
    {/if}
    {#each fixes as fix, index (index)}
      <button class="button tiny" onclick={() => doc.change(fix.changes)}>{fix.label}</button>
    {/each}
    {#if !brief && violation?.values.length && property && !property.expression && MAPPABLE.includes(violation.rule)}
      <button
        class="button tiny"
        onclick={() => dialogs.show(MapValuesDialog, { property, violation })}
      >
        Map values…
      </button>
    {/if}
    {#if action}
      <button class="button tiny" onclick={() => attempt(() => act(action))}>{action.label}</button>
    {/if}
  </fieldset>
</div>

<style>
  .line {
    gap: 4px 10px;
  }

  .message {
    overflow-wrap: anywhere;
  }

  .message:hover span:last-child {
    text-decoration: underline;
  }

  .brief fieldset {
    flex: none;
  }
</style>
