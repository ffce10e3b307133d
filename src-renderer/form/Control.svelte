<script lang="ts">
  import CrsButton from './CrsButton.svelte';
  import Select from './Select.svelte';
  import Several from './Several.svelte';
  import { parseText, textOf, type Spec } from './spec';
  import TextBox from './TextBox.svelte';

  interface Props {
    spec: Spec;
    value: unknown;
    /** The id that a label points to. Without one the control carries its own label. */
    id?: string;
    /** The selected items differ in this key. */
    mixed?: boolean;
    invalid?: boolean;
    /** `gliding` is true while a slider or colour is being dragged. */
    onchange: (value: unknown, gliding?: boolean) => void;
    ondraft?: (text: string | undefined) => void;
    onproblem?: (problem: string | undefined) => void;
  }

  const { spec, value, id, mixed, invalid, onchange, ondraft, onproblem }: Props = $props();
  const naming = $derived(id ? { id } : { 'aria-label': spec.label });
  const effective = $derived(value ?? spec.fallback);
  const text = $derived(textOf(spec, value));

  function commit(typed: string): string | undefined {
    const parsed = parseText(spec, typed);
    if ('problem' in parsed) return parsed.problem;
    onchange(parsed.value);
    return undefined;
  }

  function setFlag(checked: boolean): void {
    onchange(checked === (spec.fallback ?? false) ? undefined : checked);
  }

  function sixDigits(color: unknown): string {
    return String(color).replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3');
  }
</script>

{#snippet textBox()}
  <TextBox
    {...naming}
    {text}
    class={{ mono: spec.kind === 'json' || ('mono' in spec && spec.mono) }}
    multiline={spec.kind === 'area'}
    suggestions={'suggestions' in spec ? spec.suggestions : undefined}
    placeholder={mixed ? 'Several values' : textOf(spec, spec.fallback) || spec.placeholder}
    aria-invalid={invalid}
    oncommit={commit}
    {ondraft}
    {onproblem}
  />
{/snippet}

{#if spec.kind === 'flag'}
  <input
    {...naming}
    type="checkbox"
    indeterminate={mixed}
    bind:checked={() => !mixed && effective === true, setFlag}
  />
{:else if spec.kind === 'choice'}
  <Select
    {...naming}
    value={(spec.required ? effective : value)?.toString()}
    choices={spec.choices}
    none={mixed ? 'Several values' : spec.required ? undefined : (spec.none ?? 'None')}
    aria-invalid={invalid}
    onchoose={(chosen) =>
      (chosen !== undefined || !spec.required) &&
      onchange(spec.isBoolean && chosen ? chosen === 'true' : chosen)}
  />
{:else if spec.kind === 'several'}
  <Several
    {id}
    label={spec.label}
    values={[effective ?? []].flat().map(String)}
    choices={spec.choices}
    required={spec.required}
    {onchange}
  />
{:else if spec.kind === 'crs'}
  <CrsButton {id} code={effective?.toString()} none={spec.placeholder} onchoose={onchange} />
{:else if spec.kind === 'slider'}
  <div class="row slider">
    <input
      {...naming}
      class="grow"
      type="range"
      min="0"
      max={Math.max(spec.max, Number(effective))}
      step={spec.step}
      bind:value={() => Number(effective), (moved) => onchange(moved, true)}
    />
    <span class="muted">
      {spec.max === 1 ? `${Math.round(Number(effective) * 100)}%` : `${effective} px`}
    </span>
  </div>
{:else if spec.kind === 'color'}
  <div class="row">
    <input
      type="color"
      aria-label="Pick {spec.label.toLowerCase()}"
      bind:value={() => sixDigits(effective ?? '#000000'), (picked) => onchange(picked, true)}
    />
    {@render textBox()}
  </div>
{:else}
  {@render textBox()}
{/if}

<style>
  .slider {
    height: var(--control-height);
  }

  .slider span {
    width: 44px;
    font-variant-numeric: tabular-nums;
    text-align: right;
    white-space: nowrap;
  }

  [type='color'] {
    flex: none;
    width: 34px;
    height: var(--control-height);
    padding: 0 2px;
    border: 1px solid var(--control-line);
    border-radius: var(--radius);
    background: var(--surface);
    cursor: pointer;
  }
</style>
