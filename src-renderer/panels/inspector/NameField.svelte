<script lang="ts">
  import type { Pointer } from '../../../src-core/model/pointer';
  import Field from '../../form/Field.svelte';
  import NameBox from '../../form/NameBox.svelte';

  const { item, primary }: { item: { name: string; path: Pointer }; primary: boolean } = $props();
  let problem = $state<string>();
</script>

<Field label="Name" span="double" help="Renaming updates everything that refers to it." {problem}>
  {#snippet children(id)}
    <NameBox {id} {item} {primary} onproblem={(refusal) => (problem = refusal)} />
  {/snippet}
</Field>
