<script lang="ts">
  import { messageOf } from '../../../src-core/model/diagnostic';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { completionsAt } from '../../../src-core/style/completion';
  import { filterProperties, parseFilter, unsupportedIn } from '../../../src-core/values/cql';
  import { counted, formatCount } from '../../../src-core/util/text';
  import CqlField from '../../form/CqlField.svelte';
  import { Asked } from '../../state/asked.svelte';
  import { tallyQuestion } from '../../state/style-data';

  interface Props {
    type: ResolvedType;
    filter: string;
    onchange: (filter: string | undefined) => void;
  }

  const { type, filter, onchange }: Props = $props();

  const saved = $derived(filter);
  /** A change from elsewhere, such as undo, replaces what was typed. */
  let text = $derived(saved);

  const { problem, warning } = $derived(judge(text));
  const count = new Asked(
    () =>
      problem ? undefined : tallyQuestion(type, [{ rules: [{ filter: text, symbolizers: [] }] }]),
    150,
  );
  const hint = $derived(
    warning ??
      (count.value && !count.pending
        ? `Matches ${formatCount(count.value.rules[0]?.[0] ?? 0)} of ${counted(count.value.features, 'feature')}.`
        : (count.failure ?? (count.pending ? 'Counting…' : undefined))),
  );

  function judge(typed: string): { problem?: string; warning?: string } {
    try {
      const parsed = parseFilter(typed);
      const unknown = filterProperties(parsed).find(
        (name) => !type.properties.some((each) => each.name === name),
      );
      if (unknown)
        return { problem: `${type.name} has no property ${unknown}. Put text in 'single quotes'.` };
      const [foreign] = unsupportedIn(parsed);
      return { warning: foreign && `Only a server can work out ${foreign}. It is not previewed.` };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }
</script>

<CqlField
  label="Filter"
  help="A CQL filter. Without one, the rule draws every feature."
  placeholder="Every feature. Type a property to narrow it"
  {type}
  {saved}
  {problem}
  {hint}
  {onchange}
  complete={(place, seen) => completionsAt(place, type.properties, seen)}
  bind:text
/>
