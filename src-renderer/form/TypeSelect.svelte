<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';
  import { setTypes } from '../../src-core/editing/edits/retype';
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

  function retype(project: Project, choice: string): Project {
    if (choice.startsWith(SHARED)) {
      const name = choice.slice(SHARED.length);
      return properties.reduce((next, { path }) => usePropertyType(next, path, name), project);
    }
    const alone = properties
      .filter(({ sharedPath }) => sharedPath !== undefined)
      .reduce((next, { path }) => inlinePropertyType(next, path), project);
    const paths = properties.map(({ path }) => path);
    return setTypes(alone, paths, choice as ValueType);
  }

  function choose(choice: string | undefined): void {
    if (choice !== undefined) doc.edit((project) => retype(project, choice));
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
