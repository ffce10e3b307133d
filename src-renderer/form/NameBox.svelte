<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';
  import { messageOf } from '../../src-core/model/diagnostic';
  import { nameNewItem } from '../../src-core/editing/edits/name-new';
  import { renameItem } from '../../src-core/editing/edits/rename';
  import type { Pointer } from '../../src-core/model/pointer';
  import TextBox from './TextBox.svelte';
  import { doc } from '../state/document.svelte';
  import { view } from '../state/view.svelte';

  interface Props extends HTMLAttributes<HTMLElement> {
    item: { name: string; path: Pointer };
    /** This is the field that gets the focus when the item is new. */
    primary?: boolean;
    onproblem: (problem: string | undefined) => void;
  }

  const { item, primary, ...rest }: Props = $props();
  const isNew = $derived(primary && view.naming === item.path);
  // A plain copy: the focus also leaves while this is destroyed, when `isNew` may not be read.
  let namedPath: Pointer | undefined;
  $effect(() => void (namedPath = isNew ? item.path : undefined));

  function rename(name: string): string | undefined {
    try {
      const renamed = (isNew ? nameNewItem : renameItem)(doc.project, item.path, name);
      doc.edit(() => renamed);
      view.naming = undefined;
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }
</script>

<TextBox
  {...rest}
  text={item.name}
  claimFocus={isNew}
  oncommit={rename}
  onfocusout={() => view.naming === namedPath && (view.naming = undefined)}
/>
