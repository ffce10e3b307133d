import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, session } from 'electron';
import { JobPool } from '../../jobs/pool/job-pool';
import { serveSystemProxy } from '../../services/web/system-proxy';
import { userDataFolder } from '../../system/user-data';
import { Workspace } from '../../workspace/workspace';
import { systemCipher } from './cipher';
import { registerProtections, serveWindow } from './protections';
import { StudioWindow } from './window';

function filesInArguments(): string[] {
  return (
    process.argv
      .filter((argument) => !argument.startsWith('-'))
      // An app that is not packaged has its own folder as the first argument.
      .slice(process.defaultApp ? 2 : 1)
      .map((file) => (file.startsWith('file://') ? fileURLToPath(file) : resolve(file)))
  );
}

function start(files: string[]): void {
  const workspace = new Workspace(userDataFolder(), new JobPool(), systemCipher);
  registerProtections();
  serveSystemProxy((url) => session.defaultSession.resolveProxy(url));
  const window = app.whenReady().then(() => {
    serveWindow();
    app.setAboutPanelOptions({ applicationName: app.name, applicationVersion: app.getVersion() });
    return StudioWindow.open(workspace);
  });
  const openFiles = (paths: string[]): void => void window.then((open) => open.openFiles(paths));

  openFiles(files);
  app.on('open-file', (event, path) => {
    event.preventDefault();
    openFiles([path]);
  });
  // Chromium reorders and adds to the arguments of a second instance, so it sends its own list.
  app.on('second-instance', (_event, _argv, _folder, data) =>
    openFiles((data as { files?: string[] } | null)?.files ?? []),
  );
  app.on('window-all-closed', () => void workspace.close().finally(() => app.quit()));
}

// Without a GPU, as on Remote Desktop, Chromium gives WebGL only when asked to draw in software.
// It calls that unsafe for pages from the web, which the window never loads.
app.commandLine.appendSwitch('enable-unsafe-swiftshader');
// The lock on a single instance lies in this folder too.
app.setPath('userData', join(userDataFolder(), 'electron'));
const files = filesInArguments();
if (app.requestSingleInstanceLock({ files })) start(files);
else app.quit();
