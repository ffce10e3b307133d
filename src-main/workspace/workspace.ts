import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { version } from '../../package.json';
import type { Startup, StudioApi, WindowEvents } from '../../src-core/api/api';
import { openLink, type Channel } from '../../src-core/api/wire';
import { Keychain, type Cipher } from '../databases/connection/keychain';
import { removeUnfinishedWrites } from '../system/atomic-write';
import { resourcePath } from '../system/resources';
import { Drafts } from './drafts';
import { DroppedCopies } from './dropped-copies';
import * as files from './files';
import { FILE_FORMATS } from '../formats/registry';
import { sourceStamp } from '../sources/stamp';
import { JobPool } from '../jobs/pool/job-pool';
import { readPicture } from '../services/pictures';
import { RecentProjects } from './recent';
import { Mutex } from '../system/mutex';
import { userDataFolder } from '../system/user-data';

/** The little that differs between the desktop and the browser. */
export interface Shell extends Pick<StudioApi, 'pick' | 'setWindowState' | 'closeWindow'> {
  name: Startup['shell'];
  /** The files that wait to be opened; asked each time a window starts. */
  takeFiles(): string[];
}

export interface Connection {
  window: WindowEvents;
  /** Cancels the window's jobs, and frees its drafts for recovery. */
  close(): void;
}

const EVENT_NAMES: (keyof WindowEvents)[] = [
  'jobProgress',
  'command',
  'openFiles',
  'closeRequested',
];

/** Everything behind the window, shared by the windows of one process. */
export class Workspace {
  #recent: RecentProjects;
  #drafts: Drafts;
  #dropped: DroppedCopies;
  #keychain: Keychain;
  #saves = new Mutex();

  constructor(
    dataFolder = userDataFolder(),
    private readonly pool = new JobPool(),
    cipher?: Cipher,
  ) {
    this.#keychain = new Keychain(join(dataFolder, 'passwords.json'), cipher);
    this.#recent = new RecentProjects(join(dataFolder, 'recent.json'));
    this.#drafts = new Drafts(join(dataFolder, 'drafts'));
    this.#dropped = new DroppedCopies(join(dataFolder, 'dropped'), join(dataFolder, 'drafts'));
  }

  connect(channel: Channel, shell: Shell): Connection {
    const id = Symbol('window');
    const running = new Map<string, AbortController>();

    const api: StudioApi = {
      ...this.#fileMethods(),
      readPicture,
      startup: () => this.#startup(shell),
      pick: (request) => shell.pick(request),
      setWindowState: (state) => shell.setWindowState(state),
      closeWindow: () => shell.closeWindow(),
      keepDraft: (draft) => this.#drafts.keep(draft, id),
      discardDraft: (draftId) => this.#drafts.discard(draftId),
      setPassword: ({ address, password, remember }) =>
        this.#keychain.set(address, password, remember),
      forgetPassword: (address) => this.#keychain.forget(address),
      cancelJob: async (jobId) => running.get(jobId)?.abort(),
      runJob: (jobId, name, input) => {
        const controller = new AbortController();
        running.set(jobId, controller);
        const onProgress = (fraction: number): void => void window.jobProgress(jobId, fraction);
        return this.pool
          .run(name, input, { signal: controller.signal, onProgress })
          .finally(() => running.delete(jobId));
      },
    };
    const window = openLink<WindowEvents, StudioApi>(api, channel, EVENT_NAMES);

    return {
      window,
      close: () => {
        for (const controller of running.values()) controller.abort();
        void this.#drafts.release(id);
      },
    };
  }

  /** Stops the workers, and waits for the saves that are under way. */
  async close(): Promise<void> {
    this.pool.stop();
    await this.#saves.runExclusive(() => this.#drafts.close());
  }

  async #startup(shell: Shell): Promise<Startup> {
    void this.#dropped.prune();
    await this.#keychain.restore();
    return {
      shell: shell.name,
      version,
      recent: await this.#recent.list(),
      drafts: await this.#drafts.abandoned(),
      files: shell.takeFiles(),
      dataFormats: FILE_FORMATS.map(({ label, extensions }) => ({ name: label, extensions })),
      examplePath: resourcePath('examples/lindenbrook/lindenbrook.ftype.json'),
      homeDir: homedir(),
      canKeepPasswords: this.#keychain.isAvailable,
    };
  }

  #fileMethods(): Pick<StudioApi, FileMethod> {
    return {
      listFolder: files.listFolder,
      sourceStamp: sourceStamp,
      receiveFile: (chunk) => files.receiveFile(this.#dropped.folder, chunk),
      projectStamp: (path) => this.#saves.runExclusive(() => files.projectStamp(path)),
      saveFile: (file) => this.#saves.runExclusive(() => files.saveFile(file)),
      recentProjects: () => this.#recent.list(),
      forgetRecent: (path) => this.#recent.forget(path),
      readProject: async (path, { remember }) => {
        const file = await files.readProjectFile(path);
        await removeUnfinishedWrites(dirname(path));
        await this.#dropped.noteProject(path, file.text);
        if (remember) await this.#recent.remember(path, file.text);
        return file;
      },
      saveProject: (file) =>
        this.#saves.runExclusive(async () => {
          const outcome = await files.saveProjectFile(file);
          if (outcome.status !== 'saved') return outcome;
          await this.#dropped.noteProject(file.path, file.text);
          await this.#recent.remember(file.path, file.text);
          return outcome;
        }),
    };
  }
}

type FileMethod =
  | 'listFolder'
  | 'sourceStamp'
  | 'receiveFile'
  | 'projectStamp'
  | 'saveFile'
  | 'recentProjects'
  | 'forgetRecent'
  | 'readProject'
  | 'saveProject';
