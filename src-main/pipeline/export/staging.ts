// An export is written into a hidden folder beside its output and moved into place when complete.
import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { chmod, lstat, mkdtemp, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, normalize, parse, sep } from 'node:path';
import { InputError } from '../../../src-core/util/input-error';
import { followLinks, renamePatiently } from '../../system/atomic-write';
import { unlessMissing } from '../../system/file-errors';
import { ownName, removeLeftovers } from '../../system/leftovers';
import { ensureFolder } from '../../system/paths';
import { OutputFile } from './output-file';
import type { Guard } from '../../sources/protection';

const PREFIX = '.ftstudio-export-';

/** Names are relative to the folder of the output. */
export class Staging {
  /** The name of the main file, and its two parts. */
  readonly name: string;
  readonly stem: string;
  readonly extension: string;
  readonly folder: string;
  private readonly names = new Set<string>();
  private readonly stale = new Set<string>();
  private readonly files: OutputFile[] = [];

  private constructor(
    path: string,
    private readonly root: string,
    private readonly guard: Guard,
  ) {
    ({ base: this.name, name: this.stem, ext: this.extension, dir: this.folder } = parse(path));
  }

  /** `path` is the absolute path of the main file. Always end with `discard`. */
  static async open(path: string, guard: Guard): Promise<Staging> {
    guard(path);
    const isLink = (await unlessMissing(lstat(path)))?.isSymbolicLink();
    const real = isLink ? await followLinks(path) : path;
    ensureFolder(dirname(real));
    const root = await mkdtemp(join(dirname(real), ownName(PREFIX)));
    await removeLeftovers(dirname(real), PREFIX, (left, isFolder) => isFolder && clear(left));
    return new Staging(real, root, guard);
  }

  /** Where to make the file that is to get this name, for a writer that opens it itself. */
  pathFor(name = this.name): string {
    if (isAbsolute(name) || normalize(name).split(sep).includes('..')) {
      throw new InputError(`"${name}" lies outside the folder of the output.`);
    }
    if (this.names.has(name)) {
      throw new InputError(
        `Two files would be called ${name}. Choose another name for the output.`,
      );
    }
    this.requireReplaceable(name);
    this.names.add(name);
    return this.inside('new', name);
  }

  create(name = this.name): OutputFile {
    return this.opened(this.pathFor(name));
  }

  /** A working file that is not part of the output. */
  scratch(name: string): OutputFile {
    return this.opened(this.inside('work', name));
  }

  /** A file of an earlier output that must not stay beside this one, unless it is written anew. */
  removeStale(name: string): void {
    if (!existsSync(join(this.folder, name))) return;
    this.requireReplaceable(name);
    this.stale.add(name);
  }

  /** The same for the files of one name with these endings, in any letter case. */
  removeStaleLike(endings: string[], stem: string): void {
    for (const name of readdirSync(this.folder)) {
      const ending = name.slice(stem.length).toLowerCase();
      if (name.startsWith(stem) && endings.includes(ending)) this.removeStale(name);
    }
  }

  /** Moves everything into place, or nothing. Returns the paths written. */
  async commit(): Promise<string[]> {
    for (const file of this.files) file.close();
    const names = [...this.names];
    for (const name of names) await this.settle(name);

    // A single rename replaces a file at once. For several, the old ones step aside first.
    const touched = new Set([...this.stale, ...names]);
    const aside = touched.size === 1 ? [] : [...touched];
    const moves = [
      ...aside.map((name) => [join(this.folder, name), this.inside('old', name)] as const),
      ...names.map((name) => [this.inside('new', name), join(this.folder, name)] as const),
    ];
    const done: (typeof moves)[number][] = [];
    try {
      for (const move of moves) {
        if (!existsSync(move[0])) continue;
        await renamePatiently(...move);
        done.push(move);
      }
    } catch (error) {
      for (const [from, to] of done.reverse()) await renamePatiently(to, from);
      throw error;
    }
    await rename(join(this.root, 'old'), join(this.root, 'replaced')).catch(() => undefined);
    return names.map((name) => join(this.folder, name));
  }

  async discard(): Promise<void> {
    for (const file of this.files) file.abandon();
    // What cannot be removed now is removed by a later export.
    await clear(this.root).catch(() => undefined);
  }

  private opened(path: string): OutputFile {
    const file = new OutputFile(path);
    this.files.push(file);
    return file;
  }

  private inside(part: string, name: string): string {
    const path = join(this.root, part, name);
    ensureFolder(dirname(path));
    return path;
  }

  private requireReplaceable(name: string): void {
    const path = join(this.folder, name);
    this.guard(path);
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) return;
    if (!existing.isFile()) {
      const kind = existing.isDirectory() ? 'a folder' : 'not an ordinary file';
      throw new InputError(`${path} is ${kind}. Choose another name.`);
    }
    // A rename would replace even a read-only file.
    accessSync(path, constants.W_OK);
  }

  /** Puts a staged file on the disk, with the permissions of the one it replaces. */
  private async settle(name: string): Promise<void> {
    const [staged, final] = [this.inside('new', name), join(this.folder, name)];
    const file = await open(staged, 'r+');
    await file.sync().finally(() => file.close());
    const existing = await unlessMissing(stat(final));
    if (existing) await chmod(staged, existing.mode).catch(() => undefined);
    else ensureFolder(dirname(final));
  }
}

/** Files that had stepped aside when a run ended are put back, where nothing took their place. */
async function clear(root: string): Promise<void> {
  const old = join(root, 'old');
  const isFolder = (await unlessMissing(lstat(old)))?.isDirectory();
  for (const name of isFolder ? await readdir(old) : []) {
    const final = join(dirname(root), name);
    if (!existsSync(final)) await rename(join(old, name), final);
  }
  await rm(root, { recursive: true, force: true });
}
