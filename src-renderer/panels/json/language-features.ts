// What the JSON editor knows about the project beyond its schema.
import { messageOf, type Severity } from '../../../src-core/model/diagnostic';
import { definitionAt, renameItem } from '../../../src-core/editing/edits/rename';
import { locate, locateAll, pointerAt } from '../../../src-core/model/file/locate';
import { child, segmentsOf, valueAt, type Pointer } from '../../../src-core/model/pointer';
import { monaco, PROJECT_URI, rangeOf } from '../../ui/editor/monaco';
import { doc } from '../../state/document.svelte';
import { problems, type Problem } from '../../state/problems.svelte';

type Model = monaco.editor.ITextModel;

const SELECTOR = { language: 'json', pattern: PROJECT_URI.path, scheme: PROJECT_URI.scheme };
const APPLY_FIX = 'studio.applyFix';
const MOST_MARKERS = 500;

const SEVERITIES: Record<Severity, monaco.MarkerSeverity> = {
  error: monaco.MarkerSeverity.Error,
  warning: monaco.MarkerSeverity.Warning,
  info: monaco.MarkerSeverity.Info,
};

function placeProblems(model: Model): { problem: Problem; range: monaco.Range }[] {
  const list = problems.all.slice(0, MOST_MARKERS);
  const syntax = doc.halfTyped?.syntaxError;
  const places = syntax
    ? []
    : locateAll(
        model.getValue(),
        list.map(({ path }) => path),
      );
  return list.map((problem, index) => {
    const { offset = 0, length = 0 } = syntax ?? places[index] ?? {};
    return { problem, range: rangeOf(model, offset, Math.max(1, length)) };
  });
}

export function markProblems(model: Model): void {
  const markers = placeProblems(model).map(({ problem, range }) => ({
    ...range.toJSON(),
    message: problem.message,
    severity: SEVERITIES[problem.severity],
  }));
  monaco.editor.setModelMarkers(model, 'studio', markers);
}

export function rangeAt(model: Model, path: Pointer): monaco.Range {
  const { offset, length } =
    (!path && doc.halfTyped?.syntaxError) || locate(model.getValue(), path);
  return rangeOf(model, offset, length);
}

export function pathAt(model: Model, position: monaco.IPosition): Pointer {
  return pointerAt(model.getValue(), model.getOffsetAt(position));
}

function itemAt(model: Model, position: monaco.Position): Pointer | undefined {
  if (doc.halfTyped) return undefined;
  const path = pathAt(model, position);
  const value = valueAt(doc.project, path);
  if (typeof value !== 'string') return definitionAt(doc.project, path);

  // A formula or template names several properties, so the place within it counts.
  const line = model.getLineContent(position.lineNumber);
  const start = line.lastIndexOf(JSON.stringify(value), position.column - 1) + 1;
  const offset = line.slice(start, position.column - 1).replace(/\\./g, '_').length;
  return definitionAt(doc.project, path, start > 0 ? offset : undefined);
}

monaco.languages.registerRenameProvider(SELECTOR, {
  resolveRenameLocation(model, position) {
    const item = itemAt(model, position);
    return {
      range: monaco.Range.fromPositions(position),
      text: item ? String(valueAt(doc.project, child(item, 'name'))) : '',
      rejectReason: item
        ? undefined
        : 'Put the cursor on the name of a type or property, in JSON without errors.',
    };
  },
  provideRenameEdits(model, position, name) {
    try {
      const renamed = renameItem(doc.project, itemAt(model, position) ?? '', name.trim());
      // Afterwards: Monaco cancels a rename when the text changes under it.
      setTimeout(() => doc.edit(() => renamed));
      return { edits: [] };
    } catch (error) {
      return { edits: [], rejectReason: messageOf(error) };
    }
  },
});

monaco.editor.registerCommand(APPLY_FIX, (_accessor, apply: () => void) => apply());

monaco.languages.registerCodeActionProvider(SELECTOR, {
  provideCodeActions(model, selection, { markers }) {
    const here = (markers.length > 0 && !doc.halfTyped ? placeProblems(model) : []).filter(
      ({ problem, range }) =>
        !problem.stale && monaco.Range.areIntersectingOrTouching(range, selection),
    );
    const actions = here
      .flatMap(({ problem }) => problem.fixes ?? [])
      .map(({ label, changes }) => ({
        title: label,
        kind: 'quickfix',
        command: { id: APPLY_FIX, title: label, arguments: [() => doc.change(changes)] },
      }));
    return { actions, dispose: () => undefined };
  },
});

/** The names that may stand at a path, which a schema cannot know. */
function namesFor(path: Pointer): { name: string }[] {
  const segments = segmentsOf(path).filter((segment) => !/^\d+$/.test(segment));
  const key = segments.at(-1) ?? '';
  if (key === 'extends' || key === 'featureType') return doc.types;
  if (key === 'propertyType') return doc.propertyTypes;
  if (key === 'property') {
    const target = valueAt(doc.project, path.replace(/property$/, 'featureType'));
    return doc.types.find(({ name }) => name === target)?.properties ?? [];
  }
  const namesProperty =
    ['primaryKey', 'defaultGeometry', 'propertyOrder'].includes(key) ||
    key.endsWith('Property') ||
    segments.slice(-2).join() === 'indexes,properties';
  const type = doc.types.find((each) => path.startsWith(`${each.path}/`));
  return namesProperty ? (type?.properties ?? []) : [];
}

monaco.languages.registerCompletionItemProvider(SELECTOR, {
  triggerCharacters: ['"'],
  provideCompletionItems(model, position) {
    const line = model.getLineContent(position.lineNumber);
    const before = /"[^"]*$/.exec(line.slice(0, position.column - 1))?.[0];
    const after = /^[^"]*"/.exec(line.slice(position.column - 1))?.[0];
    if (!before || !after || /[:,[\]{}]/.test(before)) return { suggestions: [] };
    const range = rangeOf(
      model,
      model.getOffsetAt(position) - before.length,
      before.length + after.length,
    );
    return {
      suggestions: namesFor(pathAt(model, position)).map(({ name }) => ({
        label: JSON.stringify(name),
        insertText: JSON.stringify(name),
        kind: monaco.languages.CompletionItemKind.Reference,
        range,
      })),
    };
  },
});
