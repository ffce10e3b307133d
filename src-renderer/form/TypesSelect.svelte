<!-- All feature types, or those that are selected in the sidebar. -->
<script lang="ts">
  import { counted } from '../../src-core/util/text';
  import { view } from '../state/view.svelte';
  import Select from './Select.svelte';

  interface Props {
    id?: string;
    'aria-label'?: string;
    disabled?: boolean;
    onlySelected: boolean;
  }

  let { onlySelected = $bindable(), ...rest }: Props = $props();
  const names = $derived(view.typeNames);
  const label = $derived(
    names.length === 1 || rest.disabled
      ? view.type?.name
      : `the ${counted(names.length, 'selected type')}`,
  );
</script>

<Select
  {...rest}
  title="Select several types in the list with Ctrl or Shift"
  value={onlySelected || rest.disabled ? 'selected' : undefined}
  none="All types"
  choices={view.type ? [{ value: 'selected', label: `Only ${label}` }] : []}
  onchoose={(value) => (onlySelected = value !== undefined)}
/>
