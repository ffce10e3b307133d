<script lang="ts">
  import { untrack } from 'svelte';
  import { counted } from '../../src-core/util/text';
  import type { Closable } from '../state/dialogs.svelte';
  import FormDialog from './FormDialog.svelte';

  interface Props extends Closable<string> {
    noun: string;
    help: string;
    headings: string[];
    /** Text that was already pasted. */
    pasted?: string;
    read: (text: string) => { rows: unknown[][]; problems: string[] };
  }

  const { noun, help, headings, pasted, read, close }: Props = $props();
  const MOST_SHOWN = 100;

  let text = $state(untrack(() => pasted ?? ''));
  const { rows, problems } = $derived(text.trim() ? read(text) : { rows: [], problems: [] });
</script>

<FormDialog
  title="Paste {noun}s from a spreadsheet"
  width={600}
  action="Add {counted(rows.length, noun)}"
  ready={rows.length > 0}
  oncancel={close}
  onsubmit={() => close(text)}
>
  <p class="muted">{help}</p>
  <textarea
    data-first
    class="input mono"
    rows="6"
    aria-label="Pasted cells"
    wrap="off"
    spellcheck="false"
    bind:value={text}></textarea>
  {#each problems.slice(0, MOST_SHOWN) as problem, index (index)}<p class="note warning">
      {problem}
    </p>{/each}
  {#if rows.length > 0}
    <table class="table">
      <thead>
        <tr>
          {#each headings as heading (heading)}<th class="clip">{heading}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each rows.slice(0, MOST_SHOWN) as row, index (index)}
          <tr>
            {#each row as cell, column (column)}<td class="clip">{cell}</td>{/each}
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
</FormDialog>

<style>
  textarea {
    flex: none;
  }

  table {
    table-layout: fixed;
  }

  th:last-child {
    width: 30%;
  }
</style>
