<script lang="ts">
  import { tick } from 'svelte';
  import { messageOf } from '../../../src-core/model/diagnostic';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { completionsAt, placeIn, type Completion } from '../../../src-core/style/completion';
  import { filterProperties, parseFilter, unsupportedIn } from '../../../src-core/values/cql';
  import { counted, formatCount } from '../../../src-core/util/text';
  import Field from '../../form/Field.svelte';
  import { Asked } from '../../state/asked.svelte';
  import { arrowStep } from '../../ui/focus';
  import { distributionQuestion, tallyQuestion } from '../../state/style-data';

  interface Props {
    type: ResolvedType;
    filter: string;
    onchange: (filter: string | undefined) => void;
  }

  const { type, filter, onchange }: Props = $props();
  const listId = $props.id();
  const MOST_SHOWN = 8;

  let input = $state<HTMLInputElement>();
  const saved = $derived(filter);
  /** A change from elsewhere, such as undo, replaces what was typed. */
  let text = $derived(saved);
  /** Set while completions are on offer. */
  let caret = $state<number>();
  let active = $state(-1);

  const { problem, warning } = $derived(judge(text));
  const count = new Asked(
    () =>
      problem ? undefined : tallyQuestion(type, [{ rules: [{ filter: text, symbolizers: [] }] }]),
    150,
  );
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
      ? completionsAt(
          place,
          type.properties,
          seen.value?.top.map(({ value }) => value) ?? [],
        ).slice(0, MOST_SHOWN)
      : [],
  );
  const hint = $derived(
    warning ??
      (count.value && !count.pending
        ? `Matches ${formatCount(count.value.rules[0]?.[0] ?? 0)} of ${counted(count.value.features, 'feature')}.`
        : (count.failure ?? (count.pending ? 'Counting…' : undefined))),
  );

  function judge(typed: string): { problem?: string; warning?: string } {
    try {
      const parsed = parseFilter(typed);
      const unknown = filterProperties(parsed).find(
        (name) => !type.properties.some((each) => each.name === name),
      );
      if (unknown)
        return { problem: `${type.name} has no property ${unknown}. Put text in 'single quotes'.` };
      const [foreign] = unsupportedIn(parsed);
      return { warning: foreign && `Only a server can work out ${foreign}. It is not previewed.` };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }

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
  label="Filter"
  help="A CQL filter. Without one, the rule draws every feature."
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
        placeholder="Every feature. Type a property to narrow it"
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
