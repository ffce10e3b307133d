// Monaco with only the languages that the app uses.
import * as monaco from 'monaco-editor/editor/editor.api.js';
import EditorWorker from 'monaco-editor/editor/editor.worker.js?worker';
import 'monaco-editor/features/register.all.js';
import 'monaco-editor/languages/definitions/pgsql/register.js';
import 'monaco-editor/languages/definitions/xml/register.js';
import JsonWorker from 'monaco-editor/languages/features/json/json.worker.js?worker';
import { jsonDefaults } from 'monaco-editor/languages/features/json/register.js';
import { projectSchema } from '../../../src-core/model/file/schema';
import { sharedEnds } from '../../../src-core/util/shared-ends';

export { monaco };

export const PROJECT_URI = monaco.Uri.parse('inmemory://studio/project.ftype.json');

self.MonacoEnvironment = {
  getWorker: (_id, label) => (label === 'json' ? new JsonWorker() : new EditorWorker()),
};

// The schema drives completion and hover. Markers come from the app's own diagnostics.
jsonDefaults.setDiagnosticsOptions({
  validate: false,
  enableSchemaRequest: false,
  schemas: [
    {
      uri: 'inmemory://studio/schema.json',
      fileMatch: [PROJECT_URI.toString()],
      schema: projectSchema,
    },
  ],
});

const TOKENS = {
  light: { key: '0b5c56', text: '8a4510', literal: '1d4fb8', comment: '5f6b76' },
  dark: { key: '6fd6c8', text: 'e2b483', literal: '93b8ff', comment: '97a3af' },
};

for (const [name, { key, text, literal, comment }] of Object.entries(TOKENS)) {
  const dark = name === 'dark';
  const paint = (foreground: string, ...tokens: string[]): monaco.editor.ITokenThemeRule[] =>
    tokens.map((token) => ({ token, foreground }));
  monaco.editor.defineTheme(name, {
    base: dark ? 'vs-dark' : 'vs',
    inherit: false,
    rules: [
      ...paint(dark ? 'e4e8ec' : '1b2228', ''),
      ...paint(key, 'string.key.json', 'keyword', 'tag', 'operator.sql', 'metatag'),
      ...paint(text, 'string', 'attribute.value'),
      ...paint(literal, 'number', 'keyword.json', 'attribute.name', 'predefined'),
      ...paint(comment, 'comment'),
    ],
    colors: {
      'editor.background': dark ? '#191d21' : '#ffffff',
      'editor.foreground': dark ? '#e4e8ec' : '#1b2228',
      'editorLineNumber.foreground': dark ? '#8591a0' : '#6b7580',
    },
  });
}

export const EDITOR_OPTIONS: monaco.editor.IStandaloneEditorConstructionOptions = {
  automaticLayout: true,
  fixedOverflowWidgets: true,
  // By indentation, as the language service would send the outline of the whole text at each edit.
  foldingStrategy: 'indentation',
  // The outer levels are kept. Every region slows every edit.
  foldingMaximumRegions: 1000,
  stickyScroll: { defaultModel: 'indentationModel' },
  fontFamily: "ui-monospace, 'SF Mono', 'Cascadia Mono', Consolas, 'DejaVu Sans Mono', monospace",
  fontSize: 12,
  lineHeight: 19,
  lineNumbersMinChars: 4,
  minimap: { enabled: false },
  padding: { top: 8, bottom: 8 },
  quickSuggestions: { other: true, strings: true },
  scrollBeyondLastLine: false,
  scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
  wordBasedSuggestions: 'off',
  wordWrap: 'on',
  wrappingIndent: 'indent',
};

/** Without the aids for editing, which take time at each change of the text. */
export const READING_OPTIONS: monaco.editor.IStandaloneEditorConstructionOptions = {
  readOnly: true,
  tabFocusMode: true,
  folding: false,
  guides: { indentation: false },
  matchBrackets: 'never',
  occurrencesHighlight: 'off',
  renderLineHighlight: 'none',
  renderWhitespace: 'none',
  stickyScroll: { enabled: false },
};

export function rangeOf(
  model: monaco.editor.ITextModel,
  offset: number,
  length: number,
): monaco.Range {
  return monaco.Range.fromPositions(
    model.getPositionAt(offset),
    model.getPositionAt(offset + length),
  );
}

/** Text as a model holds it, so that offsets in the one are offsets in the other. */
export function asModelText(text: string): string {
  const unmarked = text.startsWith('\uFEFF') ? text.slice(1) : text;
  return unmarked.includes('\r') ? unmarked.replace(/\r\n?/g, '\n') : unmarked;
}

/** Replaces only the stretch that differs, so that the cursor and scroll position stay. */
export function replaceText(model: monaco.editor.ITextModel, old: string, text: string): void {
  let { start, end } = sharedEnds(old, text);
  // Whole lines, so that no character is cut in two.
  start = start === 0 ? 0 : old.lastIndexOf('\n', start - 1) + 1;
  while (end > 0 && old.at(-end) !== '\n') end--;
  model.applyEdits([
    {
      range: rangeOf(model, start, old.length - end - start),
      text: text.slice(start, text.length - end),
    },
  ]);
}
