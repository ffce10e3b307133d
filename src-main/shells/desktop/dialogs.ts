import { normalize } from 'node:path';
import { dialog, type BrowserWindow } from 'electron';
import type { PickRequest } from '../../../src-core/api/api';

export async function pick(window: BrowserWindow, request: PickRequest): Promise<string[]> {
  const { mode, title, startPath } = request;
  // GTK matches extensions by letter case, and old data often has them in capitals.
  const filters = request.filters?.map(({ name, extensions }) => ({
    name,
    extensions:
      process.platform === 'linux' && mode === 'files'
        ? extensions.flatMap((extension) => [extension, extension.toUpperCase()])
        : extensions,
  }));
  const options = { title, filters, ...(startPath && { defaultPath: normalize(startPath) }) };

  if (mode === 'save') {
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      ...options,
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    return canceled || !filePath ? [] : [filePath];
  }
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    ...options,
    properties: mode === 'folder' ? ['openDirectory'] : ['openFile', 'multiSelections'],
  });
  return canceled ? [] : filePaths;
}

export async function confirmForcedClose(window: BrowserWindow): Promise<boolean> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    message: 'FeatureType Studio is not responding.',
    detail: 'If you close it now, it offers to recover your unsaved edits when it starts again.',
    buttons: ['Wait', 'Close'],
    defaultId: 0,
    cancelId: 0,
  });
  return response === 1;
}

export function reportRepeatedCrash(): void {
  dialog.showErrorBox(
    'The window keeps crashing',
    'Your unsaved edits are kept. Start the app again, or run "ftstudio --browser".',
  );
}
