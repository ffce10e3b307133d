// Keeps the main process, the sources and the checks in step with the document.
import { untrack } from 'svelte';
import { crsCodesIn } from '../../src-core/editing/checks/crs-codes';
import { api, listeners } from '../state/api';
import { app } from '../state/app.svelte';
import { enabledCommands, runCommand } from '../flows/commands';
import { commitFocusedField } from '../ui/focus';
import { attempt } from '../dialogs/ask';
import { describeCrs } from '../state/crs';
import { dialogs } from '../state/dialogs.svelte';
import { doc } from '../state/document.svelte';
import { syncFindings } from '../state/findings.svelte';
import { openPaths } from '../flows/importing';
import { notices } from '../state/notices.svelte';
import { draftOf, followDisk } from '../flows/opening';
import { confirmDiscard } from '../flows/saving';
import { sources } from '../state/sources.svelte';
import { theme } from '../ui/theme.svelte';
import { view } from '../state/view.svelte';

const SETTLE_MS = 250;

export async function start(): Promise<void> {
  listeners.command = (id) => dialogs.stack.length === 0 && runCommand(id);
  listeners.openFiles = (paths) => void attempt(() => openPaths(paths));
  listeners.closeRequested = () => void attempt(closeWindow);
  listeners.connectionLost = () => (app.disconnected = true);

  const startup = await api.startup();
  app.startup = startup;
  app.recent = startup.recent;
  app.drafts = startup.drafts;
  await openPaths(startup.files);
}

async function closeWindow(): Promise<void> {
  commitFocusedField();
  if (!(await confirmDiscard())) return;
  if (doc.id) await api.discardDraft(doc.id);
  await api.closeWindow();
}

/** Another program may have changed the project or its data while the user was away. */
export function catchUpWithDisk(): void {
  inBackground(followDisk());
  inBackground(sources.refresh());
}

/** Call once, from the root component. */
export function watchDocument(): void {
  $effect(() => {
    document.documentElement.dataset.theme = theme.dark ? 'dark' : 'light';
  });

  $effect(() => {
    const name = doc.id ? `${doc.dirty ? '• ' : ''}${doc.project.name} – ` : '';
    const title = `${name}FeatureType Studio`;
    document.title = title;
    inBackground(
      api.setWindowState({ title, dirty: doc.dirty, enabledCommands: enabledCommands() }),
    );
  });

  $effect(() => {
    const { id } = doc;
    if (id) untrack(() => inBackground(sources.refresh()));
    else inBackground(api.recentProjects().then((recent) => (app.recent = recent)));
    return () => id && inBackground(api.discardDraft(id));
  });

  whenSettled(
    () => [doc.revision, doc.dirty],
    () =>
      doc.id && inBackground(doc.dirty ? api.keepDraft(draftOf(doc.id)) : api.discardDraft(doc.id)),
  );
  whenSettled(
    () => [doc.origin, doc.types.map((type) => sources.stateOf(type)), view.type],
    () => {
      sources.sync();
      syncFindings();
      crsCodesIn(doc.types).forEach((code) => void describeCrs(code));
    },
    () => (doc.canUndo ? SETTLE_MS : 0),
  );
}

function whenSettled(watch: () => unknown, run: () => unknown, delay = () => SETTLE_MS): void {
  $effect(() => {
    watch();
    const timer = setTimeout(run, untrack(delay));
    return () => clearTimeout(timer);
  });
}

function inBackground(work: Promise<unknown>): void {
  work.catch((error: unknown) => app.disconnected || notices.fail(error));
}
