<script lang="ts">
  import { untrack } from 'svelte';
  import { serializeProject } from '../../../src-core/model/file/serialize';
  import CodeEditor from '../../ui/editor/CodeEditor.svelte';
  import { monaco, PROJECT_URI } from '../../ui/editor/monaco';
  import { doc } from '../../state/document.svelte';
  import { problems } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import { markProblems, pathAt, rangeAt } from './language-features';

  const MARK_AFTER_MS = 200;

  let editor = $state.raw<monaco.editor.IStandaloneCodeEditor>();
  let movingSelection = false;

  const selectedPath = $derived(view.properties[0]?.path ?? view.item?.path ?? '');

  function goTo(path: string): void {
    const model = editor?.getModel();
    if (!editor || !model) return;
    const range = rangeAt(model, path);
    editor.setPosition(range.getStartPosition());
    editor.revealRangeInCenterIfOutsideViewport(range, monaco.editor.ScrollType.Immediate);
  }

  $effect(() => {
    const model = editor?.getModel();
    void doc.text;
    void problems.all;
    // Placing them reads the whole text, so it waits for a pause in the typing.
    const timer = setTimeout(() => model && markProblems(model), MARK_AFTER_MS);
    return () => clearTimeout(timer);
  });

  // The selection follows the cursor, and the cursor follows the selection.
  $effect(() => {
    const listener = editor?.onDidChangeCursorPosition(({ position, source, reason }) => {
      const model = editor?.getModel();
      const byUser = source !== 'api' && reason === monaco.editor.CursorChangeReason.Explicit;
      if (!model || !byUser || doc.halfTyped) return;
      const before = selectedPath;
      view.select(pathAt(model, position));
      movingSelection = selectedPath !== before;
    });
    return () => listener?.dispose();
  });

  $effect(() => {
    const path = selectedPath;
    if (!editor) return;
    if (!movingSelection && !editor.hasTextFocus())
      untrack(() => goTo(doc.halfTyped?.syntaxError ? '' : path));
    movingSelection = false;
  });

  $effect(() => {
    const { revealed } = view;
    if (!editor || !revealed) return;
    untrack(() => goTo(revealed.path));
    editor.focus();
    view.revealed = undefined;
  });
</script>

<div class="toolbar">
  <span class="grow clip muted small">
    {#if doc.halfTyped}
      <span class="error">Not a valid project yet.</span> The other views keep the last valid version.
    {:else}
      Ctrl+Space completes, F2 renames everywhere, and hovering over a key explains it.
    {/if}
  </span>
  {#if doc.halfTyped}
    <button class="button" onclick={() => doc.discardTyping()}>Discard this typing</button>
  {:else}
    <button class="button" onclick={() => doc.setText(serializeProject(doc.project))}>
      Tidy up
    </button>
  {/if}
</div>
<CodeEditor
  bind:editor
  text={doc.text}
  language="json"
  label="Project JSON"
  uri={PROJECT_URI}
  ontype={(text) => doc.setText(text, 'typing')}
/>
