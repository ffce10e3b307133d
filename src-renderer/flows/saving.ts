import { basename, dirname, join } from '../../src-core/util/path';
import { ask } from '../dialogs/ask';
import { api } from '../state/api';
import { doc } from '../state/document.svelte';
import { notices } from '../state/notices.svelte';
import { fileNameFor, pickPaths, PROJECT_EXTENSION, PROJECT_FILTER } from '../dialogs/picking';
import { sourceOf } from '../state/sources.svelte';
import { view } from '../state/view.svelte';

/** Resolves to whether the project was saved. */
export async function save(): Promise<boolean> {
  const { path, stamp } = doc.origin;
  if (!path) return saveAs();
  return (await ensureValidText()) && writeProject(path, stamp);
}

export async function saveAs(): Promise<boolean> {
  if (!(await ensureValidText())) return false;
  const [picked] = await pickPaths({
    mode: 'save',
    title: 'Save the project',
    startPath:
      doc.origin.path ?? join(saveFolder(), fileNameFor(doc.project.name, PROJECT_EXTENSION)),
    filters: [PROJECT_FILTER],
  });
  if (!picked) return false;
  if (picked.toLowerCase().endsWith('.json')) return writeProject(picked);

  // The file dialog has not asked about this name.
  const path = `${picked}.${PROJECT_EXTENSION}`;
  const isFree = (await api.projectStamp(path)) === null;
  const question = { title: `Replace ${basename(path)}?`, message: 'A file of that name exists.' };
  return (isFree || (await ask(question, ['Replace'])) !== undefined) && writeProject(path);
}

/** Asks where to put an export. */
export async function pickOutput(name: string, extension: string): Promise<string | undefined> {
  const [path] = await pickPaths({
    mode: 'save',
    title: 'Save the export',
    startPath: join(saveFolder(), fileNameFor(name, extension)),
    filters: [{ name: `${extension} files`, extensions: extension.split('.').slice(-1) }],
  });
  return path;
}

/** Saves something that the window made itself, such as a picture. */
export async function saveOutput(
  name: string,
  extension: string,
  content: string | Uint8Array,
): Promise<void> {
  const path = await pickOutput(name, extension);
  if (!path) return;
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  await api.saveFile({ path, bytes, protect: protectedPaths() });
  notices.tell(`Saved ${basename(path)}.`);
}

/** The files that no output may replace: the project and its data. */
export function protectedPaths(): string[] {
  const paths = [doc.origin.path, ...doc.types.map((type) => sourceOf(type)?.path)];
  return paths.filter((path) => path !== undefined);
}

/** Resolves to whether the open project may be dropped. */
export async function confirmDiscard(): Promise<boolean> {
  if (!doc.dirty) return true;
  const answer = await ask(
    {
      title: `Save the changes to ${doc.project.name}?`,
      message: 'Your changes are lost if you do not save them.',
    },
    ['Don’t save', 'Save'],
  );
  return answer === 'Save' ? save() : answer !== undefined;
}

export function saveFolder(): string {
  return doc.origin.saveDir ?? doc.origin.baseDir;
}

/** A file with half-typed JSON would not open again. */
async function ensureValidText(): Promise<boolean> {
  if (!doc.halfTyped) return true;
  const answer = await ask(
    {
      title: 'The JSON has an error',
      message: 'Saved like this, the project would not open again.',
      details: doc.diagnostics.slice(0, 3).map((diagnostic) => diagnostic.message),
    },
    ['Save the last valid version', 'Go to the JSON'],
  );
  if (answer === 'Go to the JSON') view.tab = 'json';
  if (answer === 'Save the last valid version') doc.discardTyping();
  return !doc.halfTyped;
}

async function writeProject(path: string, stamp?: string): Promise<boolean> {
  const baseDir = dirname(path);
  const text = doc.textFor(baseDir);
  const outcome = await api.saveProject({ path, text, stamp });
  if (outcome.status === 'saved') {
    doc.markSaved({ path, baseDir, stamp: outcome.stamp }, text);
    return true;
  }
  const answer = await ask(
    {
      title: `${basename(path)} was changed by another program`,
      message: 'Overwriting it loses those changes. Save yours under another name to keep both.',
    },
    ['Overwrite', 'Save as…'],
  );
  if (answer === 'Overwrite') return writeProject(path);
  return answer === 'Save as…' && saveAs();
}
