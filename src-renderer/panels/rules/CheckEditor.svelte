<script lang="ts">
  import type { ResolvedRule, ResolvedType } from '../../../src-core/model/resolve';
  import ConditionField from './ConditionField.svelte';

  const { type, rule }: { type: ResolvedType; rule: ResolvedRule } = $props();
</script>

<ConditionField
  {type}
  {rule}
  key="check"
  label="Must hold"
  placeholder="Such as end_date >= start_date"
/>
