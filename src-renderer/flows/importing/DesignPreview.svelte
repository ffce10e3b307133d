<script lang="ts">
  import { messageOf } from '../../../src-core/model/diagnostic';
  import { geometriesWithoutCrs } from '../../../src-core/editing/edits/merge';
  import { FETCH_ADVICE } from '../../../src-core/importing/notes';
  import { counted } from '../../../src-core/util/text';
  import CrsButton from '../../form/CrsButton.svelte';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import { doc } from '../../state/document.svelte';
  import TickList from '../../ui/TickList.svelte';
  import { applyOnto, destinationsOf, isStyle, type DesignChoice } from './choices';
  import Findings from './Findings.svelte';

  interface Props {
    choice: DesignChoice;
    onchange: (choice: DesignChoice) => void;
    /** Reads the schema again, and downloads the files that it names by address. */
    onfetch: () => void;
  }

  const { choice, onchange, onfetch }: Props = $props();

  const { format, project, diagnostics } = $derived(choice.design);
  const facts = $derived([
    format,
    counted(project.featureTypes.length, 'feature type'),
    ...(project.propertyTypes?.length
      ? [counted(project.propertyTypes.length, 'property type')]
      : []),
  ]);
  const destinations = $derived(destinationsOf(choice.design));

  const notes = $derived.by(() => {
    try {
      return choice.onto === undefined ? [] : applyOnto(doc.project, choice).notes;
    } catch (error) {
      return [messageOf(error)];
    }
  });
</script>

<p class="muted">{facts.join(' · ')}</p>
{#if destinations.length > 0}
  <Field label="Import as">
    {#snippet children(id)}
      <Select
        {id}
        value={choice.onto}
        none="New feature types"
        choices={destinations}
        onchoose={(onto) => onchange({ ...choice, onto })}
      />
    {/snippet}
  </Field>
{/if}
{#each notes as note, index (index)}<p class="note accent">{note}</p>{/each}
{#if choice.onto === undefined || (isStyle(choice.design) && project.featureTypes.length > 1)}
  <TickList
    items={project.featureTypes.map(({ name, properties }) => ({
      name,
      detail: counted(properties.length, 'property', 'properties'),
    }))}
    ticked={choice.typeNames}
    onchange={(typeNames) => onchange({ ...choice, typeNames })}
  />
{/if}
{#if choice.onto === undefined && geometriesWithoutCrs(project).length > 0}
  <Field label="Coordinate system of the geometries">
    {#snippet children(id)}
      <CrsButton {id} code={choice.crs} onchoose={(crs) => onchange({ ...choice, crs })} />
      {#if !choice.crs}<p class="warning small">
          The file names none. Choose one, or it stays unknown.
        </p>{/if}
    {/snippet}
  </Field>
{/if}
{#if diagnostics.length > 0}
  <h3>Changed or left out</h3>
  {#if diagnostics.some(({ message }) => message.endsWith(FETCH_ADVICE))}
    <p><button type="button" class="button" onclick={onfetch}>Fetch the missing files</button></p>
  {/if}
  <Findings {diagnostics} />
{/if}
