import { basename, dirname } from '../../../src-core/util/path';
import type { LayerReport } from '../../../src-core/data/profile/report';
import type { ResolvedType } from '../../../src-core/model/resolve';
import { emptyProject } from '../../../src-core/editing/edits/project';
import type { Source } from '../../../src-core/model/project';
import { serializeProject } from '../../../src-core/model/file/serialize';
import { formatAddress, kindOfAddress, parseAddress } from '../../../src-core/model/address';
import { counted } from '../../../src-core/util/text';
import { report } from '../../dialogs/ask';
import {
  applyChoices,
  firstChoices,
  layerChoice,
  nameOf,
  type Choice,
  type Imported,
} from './choices';
import ImportDialog from './ImportDialog.svelte';
import LayerChooser from './LayerChooser.svelte';
import SourceDialog from './SourceDialog.svelte';
import { api } from '../../state/api';
import { app } from '../../state/app.svelte';
import { dialogs } from '../../state/dialogs.svelte';
import { doc } from '../../state/document.svelte';
import { firstPreview } from '../../state/first-preview.svelte';
import { jobs } from '../../state/jobs.svelte';
import { openProject, show } from '../opening';
import { dataFilters, pickPaths, PROJECT_EXTENSION } from '../../dialogs/picking';
import { SAMPLE_ROWS, sourceOf, sources } from '../../state/sources.svelte';
import { view } from '../../state/view.svelte';

/** Opens a project among the paths, or else imports them. `copied` files lie in our own folder. */
export async function openPaths(paths: string[], copied = false): Promise<void> {
  // Data that comes along with its project is already part of it.
  const project = paths.find((path) => path.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`));
  await (project ? openProject(project) : importPaths(paths, copied));
}

export async function askWhatToImport(): Promise<void> {
  const start = await dialogs.show(SourceDialog, {});
  if (start) await ('text' in start ? importText(start.text) : pickAndImport(start.pick));
}

export async function pickAndImport(mode: 'files' | 'folder'): Promise<void> {
  firstPreview.prepare();
  const title = mode === 'files' ? 'Import files' : 'Import a folder';
  const paths = await pickPaths({
    mode,
    title,
    filters: mode === 'files' ? dataFilters() : undefined,
  });
  await (doc.id ? importPaths(paths) : openPaths(paths));
}

export async function importStyle(): Promise<void> {
  const filters = [{ name: 'SLD and QGIS styles', extensions: ['sld', 'qml', 'xml'] }];
  await importPaths(await pickPaths({ mode: 'files', title: 'Import a style', filters }));
}

/** Pasted text is a web address, or else it is kept as a file and read like any other. */
export async function importText(text: string): Promise<void> {
  const address = /\s/.test(text.trim()) ? undefined : parseAddress(text);
  if (address?.scheme.startsWith('http')) return importLayersOf({ url: text.trim() }, address.host);
  if (address && kindOfAddress(text.trim()) !== 'geopackage') {
    const connection = formatAddress(address);
    const { password } = address;
    if (password) await api.setPassword({ address: connection, password, remember: false });
    return importLayersOf({ connection }, address.host);
  }
  const bytes = new TextEncoder().encode(text);
  const path = await api.receiveFile({
    dropId: crypto.randomUUID(),
    relativePath: 'pasted.txt',
    offset: 0,
    bytes,
  });
  await importPaths([path], true);
}

/** Lets the user choose among the layers of a service, database or file before any is read. */
export async function importLayersOf(source: Source, place: string): Promise<void> {
  const layers = await jobs.run('listLayers', { source }, { label: `Asking ${place}` });
  const names =
    layers.length > 1 ? await dialogs.show(LayerChooser, { place, layers }) : [undefined];
  if (names)
    await importSources(
      names.map((layer) => (layer ? { ...source, layer } : source)),
      place,
    );
}

async function importPaths(paths: string[], copied = false): Promise<void> {
  const [first] = paths;
  if (first === undefined) return;
  const what = paths.length === 1 ? basename(first) : counted(paths.length, 'file');
  await importSources(
    paths.map((path) => ({ path })),
    what,
    copied ? undefined : dirname(first),
  );
}

/** `folder` is where a project that starts with these sources would be saved. */
async function importSources(list: Source[], what: string, folder = app.homeDir): Promise<void> {
  // The map of a large file is shown while it is read, in the project that it is going to start.
  let startedId: string | undefined;
  const startProject = (name: string): void => {
    if (doc.id) return;
    const project = emptyProject(name);
    show(project, { baseDir: folder }, serializeProject(project));
    startedId = doc.id;
  };
  try {
    await firstPreview.during(list, () => readAndAdd(list, what, folder), startProject);
  } finally {
    if (startedId && doc.id === startedId && !doc.canUndo) doc.close();
  }
}

async function readAndAdd(list: Source[], what: string, folder: string): Promise<void> {
  const input = { sources: list, sampleRows: SAMPLE_ROWS };
  const { layers, designs, diagnostics } = await jobs.run('scan', input, {
    label: `Reading ${what}`,
  });
  const found = firstChoices(layers, designs);
  if (found.length === 0)
    return report(
      'Nothing was imported',
      diagnostics.map(({ message }) => message),
    );

  const isPlain = found.length === 1 && diagnostics.length === 0 && found.every(leavesNothingToAsk);
  const choices = isPlain ? found : await dialogs.show(ImportDialog, { found, diagnostics });
  if (choices) addToProject(choices, folder);
}

/** For a source that was replaced where it lies. */
export async function reviewDelivery(type: ResolvedType, layer: LayerReport): Promise<void> {
  const choices = await dialogs.show(ImportDialog, {
    found: [layerChoice(layer, type.name)],
    diagnostics: [],
  });
  if (choices) addToProject(choices, doc.origin.baseDir);
}

/** A shapefile that says what it is goes straight to the map. Other formats are previewed first. */
function leavesNothingToAsk(choice: Choice): boolean {
  if (choice.kind !== 'layer' || choice.onto) return false;
  return (
    choice.layer.format === 'Shapefile' && choice.layer.schema.guesses.every((guess) => guess.sure)
  );
}

function addToProject(choices: Choice[], folder: string): void {
  const baseDir = doc.id ? doc.origin.baseDir : folder;
  const start = doc.id ? doc.project : emptyProject(choices.map(nameOf)[0] || 'untitled');
  const { project, types, diagnostics }: Imported = applyChoices(start, choices, baseDir);
  if (!doc.id) show(project, { baseDir });
  else if (!doc.edit(() => project)) return;

  const resolved = types.map(({ name }) => doc.types.find((type) => type.name === name));
  types.forEach(({ layer }, index) => {
    const source = sourceOf(resolved[index]);
    if (source && layer) void sources.adopt(source, layer);
  });
  if (resolved[0]) view.selectItem(resolved[0].path);
  if (diagnostics.length > 0)
    void report(
      'Imported, with changes',
      diagnostics.map(({ message }) => message),
    );
}
