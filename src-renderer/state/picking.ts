import type { FileFilter, PickRequest } from '../../src-core/api/api';
import { fileSafe } from '../../src-core/targets/outputs';
import { DESIGN_FORMATS, SOURCE_FORMATS } from '../../src-core/formats/sources';
import FilePicker from '../panels/dialogs/FilePicker.svelte';
import { api } from './api';
import { app } from './app.svelte';
import { dialogs } from './dialogs.svelte';
import { doc } from './document.svelte';

export const PROJECT_EXTENSION = 'ftype.json';

export const PROJECT_FILTER: FileFilter = { name: 'Projects', extensions: ['json'] };

const FORMATS = [...SOURCE_FORMATS, ...DESIGN_FORMATS];

export const DATA_FILTERS: FileFilter[] = [
  {
    name: 'All supported files',
    extensions: [...new Set(FORMATS.flatMap((format) => format.extensions))],
  },
  ...FORMATS.map(({ label, extensions }) => ({ name: label, extensions: [...extensions] })),
];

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
