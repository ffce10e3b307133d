<script lang="ts">
  import type { Risk } from '../../../src-core/compare/comparison';

  const { risk }: { risk: Risk } = $props();

  const LOOKS: Record<Risk, [string, string]> = {
    safe: ['Safe', 'accent'],
    'needs-check': ['Rows must fit', 'warning'],
    destructive: ['Loses data', 'error'],
  };
  const [label, tone] = $derived(LOOKS[risk]);
</script>

<span class={['badge', tone]}>{label}</span>

<style>
  span {
    align-self: flex-start;
    width: 88px;
    text-align: center;
  }
</style>
