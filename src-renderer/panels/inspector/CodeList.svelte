<script lang="ts">
  import { ClipboardPaste } from '@lucide/svelte';
  import { parsePastedCodes } from '../../../src-core/editing/paste';
  import type { Code, Scalar } from '../../../src-core/model/project';
  import type { ResolvedProperty } from '../../../src-core/model/resolve';
  import { counted } from '../../../src-core/util/text';
  import PasteDialog from '../../dialogs/PasteDialog.svelte';
  import ListSetting from '../../form/ListSetting.svelte';
  import { writeKey } from '../../form/write';
  import { dialogs } from '../../state/dialogs.svelte';
  import { view } from '../../state/view.svelte';
  import { unusedValue } from './blank-values';
  import { sharedTypeOf } from './shared-type';

  const { property }: { property: ResolvedProperty } = $props();

  const shared = $derived(sharedTypeOf(property));
  const codes = $derived(property.values ?? []);
  const used: Scalar[] = $derived(codes.map(({ value }) => value));

  async function paste(pasted?: string): Promise<void> {
    const read = (text: string): ReturnType<typeof parsePastedCodes> =>
      parsePastedCodes(text, property.type);
    const text = await dialogs.show(PasteDialog, {
      noun: 'code',
      help: 'One code a line: its value, then its label and description. A value that is already listed is updated.',
      headings: ['Value', 'Label', 'Description'],
      pasted,
      read: (cells) => {
        const { codes, problems } = read(cells);
        return { rows: codes.map((code) => [code.value, code.label, code.description]), problems };
      },
    });
    if (text === undefined) return;
    const all = [...codes, ...read(text).codes];
    writeKey([property.path], 'values', mergeCodes(all));
  }

  function mergeCodes(all: Code[]): Code[] {
    // eslint-disable-next-line svelte/prefer-svelte-reactivity -- local to this function
    const merged = new Map<Scalar, Code>();
    for (const code of all) merged.set(code.value, { ...merged.get(code.value), ...code });
    return [...merged.values()];
  }

  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData('text/plain') ?? '';
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    void paste(text);
  }
</script>

{#if shared?.values && !property.declared.values}
  <p class="full">
    {counted(codes.length, 'code')} from {shared.name}:
    <span class="muted">{used.slice(0, 30).join(', ')}{used.length > 30 ? ', …' : ''}</span>
  </p>
  <div class="full row">
    <button class="button" onclick={() => view.selectItem(shared.path)}>Edit {shared.name}</button>
    <button class="button" onclick={() => writeKey([property.path], 'values', codes)}>
      Narrow the list for {property.name}
    </button>
  </div>
{:else}
  {#if codes.length === 0}
    <p class="full muted">Any value is allowed. Add codes to allow only those.</p>
  {/if}
  <div class="full" {onpaste}>
    <ListSetting
      owner={property.path}
      key="values"
      noun="code"
      columns={[
        { key: 'value', label: 'Value', kind: 'value', type: property.type, required: true },
        { key: 'label', label: 'Label', kind: 'text' },
        { key: 'description', label: 'Description', kind: 'text' },
      ]}
      blank={() => ({ value: unusedValue(property.type, used) })}
    >
      <button class="button" onclick={() => paste()}>
        <ClipboardPaste /> Paste from a spreadsheet…
      </button>
    </ListSetting>
  </div>
{/if}
