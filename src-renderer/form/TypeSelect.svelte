<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';
  import { setType } from '../../src-core/editing/edits/items';
  import { inlinePropertyType, usePropertyType } from '../../src-core/editing/edits/reuse';
  import type { Project, ValueType } from '../../src-core/model/project';
  import type { ResolvedProperty } from '../../src-core/model/resolve';
  import { VALUE_TYPES } from '../../src-core/model/value-types';
  import Select from './Select.svelte';
  import type { Choice } from './spec';
  import { doc } from '../state/document.svelte';

  interface Props extends HTMLAttributes<HTMLSelectElement> {
    properties: ResolvedProperty[];
    /** For a grid: only the type's name, without its explanation. */
    terse?: boolean;
    disabled?: boolean;
  }

  const { properties, terse, ...rest }: Props = $props();
  const SHARED = 'shared:';

  const choiceOf = (property: ResolvedProperty): string =>
    property.propertyType === undefined ? property.type : SHARED + property.propertyType;

  const current = $derived([...new Set(properties.map(choiceOf))]);
  const isSharedType = $derived(
    properties.some((each) => /^\/propertyTypes\/\d+$/.test(each.path)),
  );
  const choices: Choice[] = $derived([
    ...Object.entries(VALUE_TYPES).map(([value, { label }]) => ({
      value,
      label: terse || label.toLowerCase() === value ? value : `${value} – ${label.toLowerCase()}`,
    })),
    ...(isSharedType ? [] : doc.propertyTypes).map(({ name }) => ({
      value: SHARED + name,
      label: name,
      group: 'Property types',
    })),
  ]);

  function retype(
    project: Project,
    { path, propertyType }: ResolvedProperty,
    choice: string,
  ): Project {
    if (choice.startsWith(SHARED))
      return usePropertyType(project, path, choice.slice(SHARED.length));
    const alone = propertyType === undefined ? project : inlinePropertyType(project, path);
    return setType(alone, path, choice as ValueType);
  }

  function choose(choice: string | undefined): void {
    if (choice === undefined) return;
    doc.edit((project) => properties.reduce((next, each) => retype(next, each, choice), project));
  }
</script>

<Select
  {...rest}
  value={current.length === 1 ? current[0] : undefined}
  none={current.length === 1 ? undefined : 'Several types'}
  {choices}
  lazy={terse}
  onchoose={choose}
/>
