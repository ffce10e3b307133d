// The contract between the window and the main process. Both shells implement this and no more.
import type { CommandId } from './commands';
import type { JobInput, JobName, JobResult } from './jobs';

export interface RecentProject {
  path: string;
  name: string;
}

/** Edits that were never saved, kept by a window that did not close normally. */
export interface Draft {
  id: string;
  name: string;
  /** The text of the editor, which may be half-typed. */
  text: string;
  /** The last text that was a valid project, where `text` is not. */
  lastValidText?: string;
  /** The project file, if it had been saved before, and its stamp at that time. */
  path?: string;
  stamp?: string;
  baseDir: string;
  /** ISO 8601. */
  editedAt: string;
}

export interface Startup {
  shell: 'desktop' | 'browser';
  version: string;
  /** Absolute paths that the app was asked to open; handed out once. */
  files: string[];
  recent: RecentProject[];
  drafts: Draft[];
  /** The kinds of file that rows are read from. */
  dataFormats: FileFilter[];
  examplePath: string;
  homeDir: string;
  /** The system has a keychain in which passwords can be remembered. */
  canKeepPasswords: boolean;
}

export interface FileFilter {
  name: string;
  extensions: string[];
}

export interface PickRequest {
  mode: 'files' | 'folder' | 'save';
  title: string;
  /** The folder to start in; for saving, the suggested file. */
  startPath?: string;
  filters?: FileFilter[];
}

export interface FolderListing {
  path: string;
  parent?: string;
  entries: { name: string; path: string; isFolder: boolean }[];
}

export interface ProjectFile {
  text: string;
  /** Changes whenever the file's content does. */
  stamp: string;
}

export interface Picture {
  bytes: Uint8Array;
  mediaType: string;
}

export type SaveOutcome = { status: 'saved'; stamp: string } | { status: 'changed-on-disk' };

export interface WindowState {
  title: string;
  /** Closing the window must ask first. */
  dirty: boolean;
  /** The menu items that can be used now. */
  enabledCommands: CommandId[];
}

/** What the window may ask. Paths are absolute. A failure rejects with a message for the user. */
export interface StudioApi {
  startup(): Promise<Startup>;

  /** The system's own dialog: [] when cancelled, null where the window must show its own. */
  pick(request: PickRequest): Promise<string[] | null>;
  listFolder(path: string): Promise<FolderListing>;
  /** Keeps a copy of a dropped file that has no path, chunk by chunk, and returns the copy's. */
  receiveFile(chunk: {
    dropId: string;
    relativePath: string;
    offset: number;
    bytes: Uint8Array;
  }): Promise<string>;

  /** With `remember`, the file joins the recent projects. */
  readProject(path: string, options: { remember: boolean }): Promise<ProjectFile>;
  /** Atomic. With a stamp, refuses to replace a file that no longer has it. */
  saveProject(file: { path: string; text: string; stamp?: string }): Promise<SaveOutcome>;
  /** For a project file its `stamp`; null when the file is gone. */
  projectStamp(path: string): Promise<string | null>;
  /** Changes when a source or one of its sidecars does; null when it is gone. */
  sourceStamp(path: string): Promise<string | null>;
  /** Atomic. Refuses to replace any of `protect`, or their sidecars. */
  saveFile(file: { path: string; bytes: Uint8Array; protect: string[] }): Promise<void>;
  /** A file or an http(s) address. Refuses anything but a picture of moderate size. */
  readPicture(address: string): Promise<Picture>;
  recentProjects(): Promise<RecentProject[]>;
  forgetRecent(path: string): Promise<void>;

  /** Holds until the app closes; with `remember` also after that, in the system's keychain. */
  setPassword(login: { address: string; password: string; remember: boolean }): Promise<void>;
  forgetPassword(address: string): Promise<void>;

  keepDraft(draft: Draft): Promise<void>;
  discardDraft(id: string): Promise<void>;

  /** Rejects with an error named "JobCancelled" after `cancelJob(id)`. */
  runJob<Name extends JobName>(
    id: string,
    name: Name,
    input: JobInput<Name>,
  ): Promise<JobResult<Name>>;
  cancelJob(id: string): Promise<void>;

  setWindowState(state: WindowState): Promise<void>;
  /** Closes the window without asking again. */
  closeWindow(): Promise<void>;
}

/** What the main process tells the window. */
export interface WindowEvents {
  jobProgress(id: string, fraction: number): void;
  /** A native menu item was clicked. */
  command(id: CommandId): void;
  /** The system asked the running app to open files. */
  openFiles(paths: string[]): void;
  /** The user wants to close a dirty window; the window asks, then calls `closeWindow`. */
  closeRequested(): void;
}

/** What the desktop preload script puts on `window.ftstudio`. */
export interface DesktopBridge<DroppedFile> {
  post(message: unknown): void;
  listen(listener: (message: unknown) => void): void;
  pathOf(file: DroppedFile): string;
}
