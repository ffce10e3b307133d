import { basename, dirname } from '../../src-core/util/path';
import type { Draft } from '../../src-core/api/api';
import { InputError } from '../../src-core/util/input-error';
import { addFeatureType } from '../../src-core/editing/edits/items';
import { emptyProject } from '../../src-core/editing/edits/project';
import { locate } from '../../src-core/model/file/locate';
import { parseProject } from '../../src-core/model/file/parse';
import type { Project } from '../../src-core/model/project';
import { serializeProject } from '../../src-core/model/file/serialize';
import { ask } from '../dialogs/ask';
import { api } from '../state/api';
import { app } from '../state/app.svelte';
import { doc, type Origin } from '../state/document.svelte';
import { notices } from '../state/notices.svelte';
import { confirmDiscard } from './saving';
import { view } from '../state/view.svelte';

export function show(project: Project, origin: Origin, savedText?: string): void {
  doc.open(project, origin, savedText);
  view.reset();
}

export async function newProject(): Promise<void> {
  if (!(await confirmDiscard())) return;
  const { project, path } = addFeatureType(emptyProject('untitled'));
  show(project, { baseDir: app.homeDir }, serializeProject(project));
  view.naming = path;
}

export async function openProject(path: string): Promise<void> {
  // Read first: a file that cannot be opened leaves the open project untouched.
  projectIn(path, (await api.readProject(path, { remember: false })).text);
  if (!(await confirmDiscard())) return;

  const draft = app.drafts.find((each) => each.path === path);
  if (draft) {
    const question = {
      title: `Recover unsaved changes to ${draft.name}?`,
      message: 'The app closed before they were saved.',
    };
    const answer = await ask(question, ['Open the saved file', 'Recover']);
    if (answer === 'Recover') return recoverDraft(draft);
    if (!answer) return;
  }
  const { text, stamp } = await api.readProject(path, { remember: true });
  show(projectIn(path, text), { path, stamp, baseDir: dirname(path) }, text);
}

/** The example opens as a copy, so that saving asks for a place. */
export async function openExample(): Promise<void> {
  const path = app.startup?.examplePath;
  if (!path || !(await confirmDiscard())) return;
  const { text } = await api.readProject(path, { remember: false });
  show(projectIn(path, text), { baseDir: dirname(path), saveDir: app.homeDir }, text);
}

export async function closeProject(): Promise<void> {
  if (await confirmDiscard()) doc.close();
}

export async function recoverDraft(draft: Draft): Promise<void> {
  const { baseDir, path, stamp } = draft;
  show(projectIn(draft.name, draft.lastValidText ?? draft.text), { baseDir, path, stamp });
  if (draft.lastValidText !== undefined) {
    doc.setText(draft.text);
    view.tab = 'json';
  }
  // The edits get a draft of their own before the old one goes.
  await api.keepDraft(draftOf(doc.id ?? draft.id));
  await discardDraft(draft);
}

export async function discardDraft(draft: Draft): Promise<void> {
  await api.discardDraft(draft.id);
  app.drafts = app.drafts.filter((other) => other.id !== draft.id);
}

export function draftOf(id: string): Draft {
  const { baseDir, path, stamp } = doc.origin;
  return {
    id,
    name: doc.project.name,
    text: doc.text,
    lastValidText: doc.halfTyped && serializeProject(doc.project),
    baseDir,
    path,
    stamp,
    editedAt: new Date().toISOString(),
  };
}

/** Follows a file that another program changed, unless that would drop unsaved edits. */
export async function followDisk(): Promise<void> {
  const { origin } = doc;
  if (!origin.path || doc.dirty) return;
  const current = await api.projectStamp(origin.path);
  if (current === null || current === origin.stamp) return;

  const { text, stamp } = await api.readProject(origin.path, { remember: false });
  projectIn(origin.path, text);
  if (doc.dirty || doc.origin !== origin) return;
  doc.setText(text);
  doc.markSaved({ ...origin, stamp }, text);
  notices.tell(`${basename(origin.path)} changed on disk and was read again.`);
}

function projectIn(path: string, text: string): Project {
  const { project, diagnostics, syntaxError } = parseProject(text);
  if (project) return project;
  const first = diagnostics.find(({ severity }) => severity === 'error');
  const place = syntaxError || !first?.path ? '' : ` (line ${locate(text, first.path).line})`;
  throw new InputError(`${basename(path)} cannot be opened${place}. ${first?.message ?? ''}`);
}
