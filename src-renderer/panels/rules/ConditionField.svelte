<script lang="ts">
  import { bindRule } from '../../../src-core/constraints/rules';
  import { RULE_FUNCTIONS } from '../../../src-core/constraints/rules/bind';
  import type { Scalar } from '../../../src-core/model/project';
  import type { ResolvedRule, ResolvedType } from '../../../src-core/model/resolve';
  import { completionsAt, type Completion, type Place } from '../../../src-core/style/completion';
  import { quoteName } from '../../../src-core/values/cql';
  import CqlField from '../../form/CqlField.svelte';
  import { writeKey } from '../../form/write';
  import { Asked } from '../../state/asked.svelte';
  import { countQuestion, countText } from './counting';

  interface Props {
    type: ResolvedType;
    rule: ResolvedRule;
    key: 'check' | 'when';
    label: string;
    placeholder: string;
  }

  const { type, rule, key, label, placeholder }: Props = $props();

  const saved = $derived(rule[key] ?? '');
  let text = $derived(saved);
  const draft = $derived({ ...rule.declared, [key]: text });
  const problem = $derived.by(() => {
    const bound = bindRule({ name: rule.name, [key]: text }, type.properties);
    return 'error' in bound ? bound.error.message : undefined;
  });
  const count = new Asked(
    () => (problem || text === saved || rule.spatial ? undefined : countQuestion(type, draft)),
    150,
  );

  /** Unlike a style's filter, a rule mostly compares one property with another. */
  function complete(place: Place, seen: Scalar[]): Completion[] {
    const before = text.slice(0, place.start).trimEnd();
    const ofShape = /\b(?:area|geomLength|numPoints)\($/i.test(before);
    const isInSum = /(?:[-+*/]|\w\()$/.test(before) && !/\bIN\($/i.test(before);
    const own = isInSum || place.expects === 'property' ? [] : completionsAt(place, [], seen);
    if (!isInSum && (place.expects === 'operator' || place.expects === 'joiner')) return own;
    const names = type.properties
      .filter((one) => ofShape === (one.type === 'geometry'))
      .map(({ name, title }) => ({ text: quoteName(name), detail: title }));
    const functions = [
      ...Object.entries(RULE_FUNCTIONS).map(([name, { help }]) => ({
        text: `${name}(`,
        detail: help,
      })),
      { text: 'dateDifference(', detail: "later, earlier, 'd'" },
    ];
    const typed = place.typed.toLowerCase();
    const others = [...names, ...(ofShape ? [] : functions)].filter(
      (one) =>
        one.text !== place.typed &&
        one.text
          .toLowerCase()
          .replace(/^"/, typed[0] === '"' ? '"' : '')
          .startsWith(typed),
    );
    const hasCodes = place.property?.values !== undefined || place.property?.type === 'text';
    return hasCodes ? [...own, ...others] : [...others, ...own];
  }
</script>

<CqlField
  {label}
  {placeholder}
  {type}
  {saved}
  {problem}
  {complete}
  hint={countText(count)}
  bind:text
  onchange={(value) => writeKey([rule.path], key, value ?? (key === 'check' ? '' : undefined))}
/>
