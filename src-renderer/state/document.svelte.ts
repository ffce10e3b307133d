import { applyChanges, type Change } from '../../src-core/model/change';
import { checkDesign } from '../../src-core/editing/checks';
import { describeSideEffects } from '../../src-core/editing/side-effects';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import { emptyProject } from '../../src-core/editing/edits/project';
import { currentOf, record, startHistory, step, type History } from '../../src-core/util/history';
import { parseProject } from '../../src-core/model/file/parse';
import type { Project } from '../../src-core/model/project';
import { rereader } from '../../src-core/model/file/reread';
import { resolvePropertyTypes, resolveTypes } from '../../src-core/model/resolve';
import { serializeProject, surelyDiffer } from '../../src-core/model/file/serialize';
import { rebaseSources } from '../../src-core/model/sources';
import { notices } from './notices.svelte';

export type Parsed = ReturnType<typeof parseProject>;

interface Snapshot {
  /** The last valid model. */
  project: Project;
  /** The text as it was typed or read, until the form next changes the project. */
  typed?: { text: string; parsed: Parsed };
}

export interface Origin {
  /** The folder that relative source paths start from. */
  baseDir: string;
  /** Where to offer to save, when that is not `baseDir`. */
  saveDir?: string;
  path?: string;
  stamp?: string;
}

const MERGE_WITHIN_MS = 1000;

/** The open project: one document with one undo history, of which every panel is a view. */
class ProjectDocument {
  #history = $state.raw<History<Snapshot>>(startHistory({ project: emptyProject('untitled') }));
  #snapshot = $derived(currentOf(this.#history));
  /** The project is absent where it is not known to be that of the text. */
  #saved = $state.raw<{ text?: string; project?: Project }>({});
  #lastEdit: { group?: string; at: number } = { at: 0 };
  #readTyped = rereader();

  /** Differs for each opening of a project; absent on the welcome screen. */
  id = $state<string>();
  origin = $state.raw<Origin>({ baseDir: '/' });

  /** Another object after each change to the text. */
  revision: object = $derived(this.#snapshot);
  project = $derived(this.#snapshot.project);
  types = $derived(resolveTypes(this.project));
  propertyTypes = $derived(resolvePropertyTypes(this.project));
  text = $derived(this.#snapshot.typed?.text ?? serializeProject(this.project));
  dirty = $derived(this.id !== undefined && this.#differsFromSaved());
  canUndo = $derived(this.#history.position > 0);
  canRedo = $derived(this.#history.position < this.#history.snapshots.length - 1);

  /** What is wrong with the text, while it is not a valid project. */
  halfTyped = $derived(
    this.#snapshot.typed?.parsed.project ? undefined : this.#snapshot.typed?.parsed,
  );

  diagnostics: Diagnostic[] = $derived(
    this.halfTyped?.diagnostics ?? [
      ...(this.#snapshot.typed?.parsed.diagnostics ?? []),
      ...checkDesign(this.project),
    ],
  );

  /** `savedText` is what counts as having no unsaved changes. */
  open(project: Project, origin: Origin, savedText?: string): void {
    const typed =
      savedText === undefined
        ? undefined
        : { text: savedText, parsed: parseProject(savedText, this.#readTyped) };
    notices.withdrawUndo();
    this.#history = startHistory({ project, typed });
    this.#saved = { text: savedText, project: typed?.parsed.project && project };
    this.#lastEdit = { at: 0 };
    this.origin = origin;
    this.id = crypto.randomUUID();
  }

  close(): void {
    this.open(emptyProject('untitled'), { baseDir: '/' });
    this.id = undefined;
  }

  /** Edits of one `group` in quick succession undo together. Returns false when refused. */
  edit(transform: (project: Project) => Project, group?: string): boolean {
    try {
      if (this.halfTyped) {
        throw new InputError('The JSON has an error. Fix it or discard that typing first.');
      }
      const before = this.project;
      const project = transform(before);
      if (project === before) return true;
      this.#record({ project }, group);
      const sideEffects = describeSideEffects(before, project);
      if (sideEffects) notices.offerUndo(sideEffects, () => this.step(-1));
      return true;
    } catch (error) {
      notices.fail(error);
      return false;
    }
  }

  change(changes: Change[], group?: string): boolean {
    return this.edit((project) => applyChanges(project, changes), group);
  }

  setText(text: string, group?: string): void {
    if (text === this.text) return;
    const parsed = parseProject(text, this.#readTyped);
    this.#record({ project: parsed.project ?? this.project, typed: { text, parsed } }, group);
  }

  discardTyping(): void {
    this.#record({ project: this.project });
  }

  step(by: -1 | 1): void {
    notices.withdrawUndo();
    this.#history = step(this.#history, by);
    this.#lastEdit = { at: 0 };
  }

  /** The text to save in `folder`, with source paths that start from there. */
  textFor(folder: string): string {
    return textOf(this.#moved(this.#snapshot, folder));
  }

  markSaved(origin: Origin, text: string): void {
    const snapshots = this.#history.snapshots.map((each) => this.#moved(each, origin.baseDir));
    this.#history = { ...this.#history, snapshots };
    this.#saved = { text, project: this.text === text ? this.project : undefined };
    this.#lastEdit = { at: 0 };
    this.origin = origin;
  }

  /** Spares most edits the printing of the whole text. */
  #differsFromSaved(): boolean {
    const { text, project } = this.#saved;
    const { typed } = this.#snapshot;
    if (text === undefined || (!typed && project && surelyDiffer(this.project, project)))
      return true;
    return this.text !== text;
  }

  #moved(snapshot: Snapshot, folder: string): Snapshot {
    if (folder === this.origin.baseDir) return snapshot;
    const project = rebaseSources(snapshot.project, this.origin.baseDir, folder);
    if (project === snapshot.project) return snapshot;
    const isHalfTyped = snapshot.typed && !snapshot.typed.parsed.project;
    return { project, typed: isHalfTyped ? snapshot.typed : undefined };
  }

  #record(snapshot: Snapshot, group?: string): void {
    notices.withdrawUndo();
    const at = performance.now();
    const last = this.#lastEdit;
    const merge = group !== undefined && group === last.group && at - last.at < MERGE_WITHIN_MS;
    this.#history = record(this.#history, snapshot, merge);
    this.#lastEdit = { group, at };
  }
}

function textOf(snapshot: Snapshot): string {
  return snapshot.typed?.text ?? serializeProject(snapshot.project);
}

export const doc = new ProjectDocument();
