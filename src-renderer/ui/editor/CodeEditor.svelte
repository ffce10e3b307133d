<script lang="ts">
  import { onMount } from 'svelte';
  import { theme } from '../theme.svelte';
  import { asModelText, EDITOR_OPTIONS, monaco, READING_OPTIONS, replaceText } from './monaco';

  interface Props {
    text: string;
    language: string;
    label: string;
    uri?: monaco.Uri;
    /** Without it the text is read-only. */
    ontype?: (text: string) => void;
    editor?: monaco.editor.IStandaloneCodeEditor;
  }

  let { text, language, label, uri, ontype, editor = $bindable() }: Props = $props();

  let host: HTMLElement;
  let following = false;
  /** What the model holds. Asking it would copy the whole text. */
  let held = '';

  $effect(() => monaco.editor.setTheme(theme.dark ? 'dark' : 'light'));

  onMount(() => {
    held = asModelText(text);
    const model = monaco.editor.createModel(held, language, uri);
    model.setEOL(monaco.editor.EndOfLineSequence.LF);
    model.updateOptions({ tabSize: 2, insertSpaces: true });
    model.onDidChangeContent(() => following || ontype?.((held = model.getValue())));
    const created = monaco.editor.create(host, {
      ...EDITOR_OPTIONS,
      ...(!ontype && READING_OPTIONS),
      model,
      ariaLabel: label,
    });
    editor = created;
    return () => {
      created.dispose();
      model.dispose();
    };
  });

  $effect(() => {
    const model = editor?.getModel();
    const wanted = asModelText(text);
    if (!model || held === wanted) return;
    following = true;
    replaceText(model, held, wanted);
    held = wanted;
    following = false;
  });
</script>

<div class="frame"><div bind:this={host}></div></div>

<style>
  .frame {
    position: relative;
    flex: 1;
    min-height: 0;
  }

  .frame div {
    position: absolute;
    inset: 0;
  }
</style>
