<script lang="ts">
  import { tick } from 'svelte';
  import type { Scalar } from '../../src-core/model/project';
  import type { ResolvedType } from '../../src-core/model/resolve';
  import { placeIn, type Completion, type Place } from '../../src-core/style/completion';
  import { Asked } from '../state/asked.svelte';
  import { distributionQuestion } from '../state/style-data';
  import { arrowStep } from '../ui/focus';
  import Field from './Field.svelte';

  interface Props {
    label: string;
    help?: string;
    placeholder: string;
    type: ResolvedType;
    /** As the project has it, and as it is being typed. */
    saved: string;
    text: string;
    /** What is wrong with the typed text, which is then not saved. */
    problem?: string;
    hint?: string;
    /** `seen` are values that the data has for the property of the place. */
    complete: (place: Place, seen: Scalar[]) => Completion[];
    onchange: (text: string | undefined) => void;
  }

  let {
    label,
    help,
    placeholder,
    type,
    saved,
    text = $bindable(),
    problem,
    hint,
    complete,
    onchange,
  }: Props = $props();
  const listId = $props.id();
  const MOST_SHOWN = 8;

  let input = $state<HTMLInputElement>();
  /** Set while completions are on offer. */
  let caret = $state<number>();
  let active = $state(-1);

  const place = $derived(
    caret === undefined ? undefined : placeIn(text.slice(0, caret), type.properties),
  );
  const seen = new Asked(() =>
    place?.expects === 'value' && !place.property?.values
      ? distributionQuestion(type, place.property?.name)
      : undefined,
  );
  const offers = $derived(
    place
      ? complete(place, seen.value?.top.map(({ value }) => value) ?? []).slice(0, MOST_SHOWN)
      : [],
  );

  function offer(): void {
    caret = input?.selectionStart ?? undefined;
    active = -1;
  }

  async function accept(completion: Completion): Promise<void> {
    const head =
      text.slice(0, place?.start) + completion.text + (completion.text.endsWith('(') ? '' : ' ');
    text = head + text.slice(caret).trimStart();
    await tick();
    input?.setSelectionRange(head.length, head.length);
    offer();
  }

  function commit(): void {
    caret = undefined;
    if (!problem && text.trim() !== saved) onchange(text.trim() || undefined);
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = arrowStep(event, 'vertical');
    const chosen =
      offers[active] ?? (event.key === 'Tab' && place?.typed && problem ? offers[0] : undefined);
    if (step && offers.length > 0)
      active = step > 0 ? (active + 1) % offers.length : (active > 0 ? active : offers.length) - 1;
    else if (step) offer();
    else if (chosen && (event.key === 'Enter' || event.key === 'Tab')) void accept(chosen);
    else if (event.key === 'Enter') commit();
    else if (event.key === 'Escape' && offers.length > 0) caret = undefined;
    else if (event.key === 'Escape') text = saved;
    else {
      if (/^(?:Arrow|Home|End)/.test(event.key)) caret = undefined;
      return;
    }
    event.preventDefault();
  }
</script>

<Field
  {label}
  {help}
  span="full"
  problem={offers.length > 0 ? undefined : problem}
  hint={problem ? 'Pick a completion, or go on typing.' : hint}
>
  {#snippet children(id)}
    <div class="box">
      <input
        {id}
        class="input mono"
        role="combobox"
        autocomplete="off"
        spellcheck="false"
        {placeholder}
        aria-autocomplete="list"
        aria-controls={listId}
        aria-expanded={offers.length > 0}
        aria-activedescendant={offers[active] && `${listId}-${active}`}
        aria-invalid={problem !== undefined && offers.length === 0}
        data-uncommitted={text === saved ? undefined : 'true'}
        bind:this={input}
        bind:value={text}
        oninput={offer}
        onclick={() => text === '' && offer()}
        onblur={commit}
        {onkeydown}
      />
      <div
        id={listId}
        class="floating"
        role="listbox"
        style:left="min({(place?.start ?? 0) * 7.2}px, 45%)"
        aria-label="Completions"
        hidden={offers.length === 0}
      >
        {#each offers as completion, index (index)}
          <button
            id="{listId}-{index}"
            class="list-item"
            class:current={index === active}
            role="option"
            aria-selected={index === active}
            tabindex="-1"
            onmousedown={(event) => event.preventDefault()}
            onclick={() => accept(completion)}
          >
            <span class="grow clip mono">{completion.text}</span>
            <span class="clip muted small">{completion.detail}</span>
          </button>
        {/each}
      </div>
    </div>
  {/snippet}
</Field>

<style>
  .box {
    position: relative;
  }

  /* Under the word that it completes, and clear of the count. */
  .floating {
    position: absolute;
    z-index: 3;
    top: calc(100% + 21px);
    width: min(280px, 55%);
    padding: 3px;
  }

  .list-item {
    min-height: 24px;
  }
</style>
