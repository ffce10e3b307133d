import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BrowserWindow, ipcMain, nativeTheme, type IpcMainEvent } from 'electron';
import { resourcePath } from '../../system/resources';
import type { Connection, Shell, Workspace } from '../../workspace/workspace';
import { FRAME_CHANNEL, HELLO_CHANNEL } from './channels';
import { confirmForcedClose, pick, reportRepeatedCrash } from './dialogs';
import { enableCommands, installMenu } from './menu';
import { APP_URL, isAppUrl } from './protections';
import { MINIMUM_SIZE, rememberedSize, rememberSize } from './window-size';

const ANSWER_WITHIN_MS = 3000;
const CRASH_MEMORY_MS = 60_000;
const MOST_RELOADS = 3;

/** One load of the interface. A reload or a crash ends it. */
interface Page {
  connection?: Connection;
  receive?(frame: Uint8Array): void;
  /** It has asked for its first files, and listens for more. */
  started: boolean;
  dirty: boolean;
}

export class StudioWindow {
  #page?: Page;
  #waitingFiles: string[] = [];
  #crashTimes: number[] = [];

  static async open(workspace: Workspace): Promise<StudioWindow> {
    const { maximized, ...size } = await rememberedSize();
    const window = new BrowserWindow({
      ...size,
      ...MINIMUM_SIZE,
      title: 'FeatureType Studio',
      icon: resourcePath('build/icons/icon.png'),
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#16191d' : '#ffffff',
      webPreferences: {
        preload: join(__dirname, 'preload.cjs'),
        sandbox: true,
        contextIsolation: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    });
    if (maximized) window.maximize();
    return new StudioWindow(window, workspace);
  }

  private constructor(
    private readonly window: BrowserWindow,
    private readonly workspace: Workspace,
  ) {
    const { webContents } = window;
    const isOurs = ({ sender, senderFrame }: IpcMainEvent): boolean =>
      sender === webContents && senderFrame?.parent === null && isAppUrl(senderFrame.url);
    ipcMain.on(HELLO_CHANNEL, (event) => isOurs(event) && this.#connect());
    ipcMain.on(FRAME_CHANNEL, (event, frame) => isOurs(event) && this.#page?.receive?.(frame));

    installMenu(webContents, (id) => this.#page?.connection?.window.command(id));
    webContents.on('render-process-gone', () => this.#recover());
    // The page's own warning is for browsers. Here the question has been asked by then.
    webContents.on('will-prevent-unload', (event) => event.preventDefault());
    window.on('close', (event) => {
      event.preventDefault();
      void this.#requestClose();
    });
    window.on('closed', () => this.#disconnect());
    this.#load();
  }

  openFiles(paths: string[]): void {
    if (this.window.isDestroyed()) return;
    if (this.window.isMinimized()) this.window.restore();
    this.window.focus();
    if (!this.#page?.started) this.#waitingFiles.push(...paths);
    else if (paths.length > 0) this.#page.connection?.window.openFiles(paths);
  }

  #load(): void {
    // A load fails when the page crashes or the window closes, and both are dealt with.
    this.window.loadURL(APP_URL).catch(() => undefined);
  }

  #connect(): void {
    this.#disconnect();
    const page: Page = (this.#page = { started: false, dirty: false });
    const shell: Shell = {
      name: 'desktop',
      takeFiles: () => {
        page.started = true;
        return this.#waitingFiles.splice(0);
      },
      pick: (request) => pick(this.window, request),
      closeWindow: () => this.#close(),
      setWindowState: async ({ title, dirty, enabledCommands }) => {
        page.dirty = dirty;
        this.window.setTitle(title);
        if (process.platform === 'darwin') this.window.setDocumentEdited(dirty);
        enableCommands(enabledCommands);
      },
    };
    page.connection = this.workspace.connect(
      {
        send: (frame) => page === this.#page && this.window.webContents.send(FRAME_CHANNEL, frame),
        listen: (listener) => (page.receive = listener),
      },
      shell,
    );
  }

  #disconnect(): void {
    this.#page?.connection?.close();
    this.#page = undefined;
  }

  async #requestClose(): Promise<void> {
    if (!this.#page?.dirty) return this.#close();
    this.#page.connection?.window.closeRequested();
    const answers = await Promise.race([
      this.window.webContents.executeJavaScript('true').catch(() => false),
      sleep(ANSWER_WITHIN_MS, false),
    ]);
    if (answers || this.window.isDestroyed()) return;
    if (await confirmForcedClose(this.window)) await this.#close();
  }

  async #close(): Promise<void> {
    if (!this.window.isDestroyed()) await rememberSize(this.window);
    if (!this.window.isDestroyed()) this.window.destroy();
  }

  /** The fresh page finds the draft of the one that crashed, and offers it. */
  #recover(): void {
    this.#disconnect();
    if (this.window.isDestroyed()) return;
    const now = Date.now();
    this.#crashTimes = [...this.#crashTimes.filter((time) => now - time < CRASH_MEMORY_MS), now];
    if (this.#crashTimes.length <= MOST_RELOADS) {
      // Loading from within the crash event brings down the main process too.
      setTimeout(() => this.window.isDestroyed() || this.#load());
    } else {
      reportRepeatedCrash();
      void this.#close();
    }
  }
}
