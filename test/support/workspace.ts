import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { StudioApi } from '../../src-core/api/api';
import { openLink } from '../../src-core/api/wire';
import type { Workspace } from '../../src-main/workspace/workspace';

/** A folder that is removed when the running test ends. */
export function folderForTest(): string {
  const folder = mkdtempSync(join(tmpdir(), 'ftstudio-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** A window's side of the API, over the real frames but without a shell. */
export function connectWindow(workspace: Workspace) {
  const progress: [string, number][] = [];
  let toMain, toWindow;
  const connection = workspace.connect(
    { send: (frame) => toWindow(frame), listen: (listener) => (toMain = listener) },
    {
      name: 'browser',
      takeFiles: () => [],
      pick: async () => null,
      setWindowState: async () => undefined,
      closeWindow: async () => undefined,
    },
  );
  const api = openLink<StudioApi, object>(
    { jobProgress: (id, fraction) => progress.push([id, fraction]) },
    { send: (frame) => toMain(frame), listen: (listener) => (toWindow = listener) },
  );
  return { api, progress, close: connection.close };
}
