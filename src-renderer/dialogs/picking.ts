import type { FileFilter, PickRequest } from '../../src-core/api/api';
import { fileSafe } from '../../src-core/targets/outputs';
import { SCHEMA_READERS } from '../../src-core/formats/registry';
import FilePicker from './FilePicker.svelte';
import { api } from '../state/api';
import { app } from '../state/app.svelte';
import { dialogs } from '../state/dialogs.svelte';
import { doc } from '../state/document.svelte';

export const PROJECT_EXTENSION = 'ftype.json';

export const PROJECT_FILTER: FileFilter = { name: 'Projects', extensions: ['json'] };

export function dataFilters(): FileFilter[] {
  const filters = [
    ...(app.startup?.dataFormats ?? []),
    ...SCHEMA_READERS.map(({ label, extensions }) => ({ name: label, extensions })),
  ];
  const all = new Set(filters.flatMap(({ extensions }) => extensions));
  return [{ name: 'All supported files', extensions: [...all] }, ...filters];
}

/** The system's file dialog, or the app's own where there is none. Empty when cancelled. */
export async function pickPaths(request: PickRequest): Promise<string[]> {
  const startPath = request.startPath ?? (doc.id ? doc.origin.baseDir : app.homeDir);
  const full = { ...request, startPath };
  return (await api.pick(full)) ?? (await dialogs.show(FilePicker, { request: full })) ?? [];
}

/** Users' text as a file name that every system takes. */
export function fileNameFor(name: string, extension: string): string {
  return `${fileSafe(name) || 'untitled'}.${extension}`;
}
