import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { unlessMissing } from '../system/file-errors';
import { readTextFile } from '../system/text-file';
import { Mutex } from '../system/mutex';
import { readUserData, writeUserData } from '../system/user-data';

const DAY_MS = 24 * 3_600_000;
const UNUSED_MS = 7 * DAY_MS;
/** A project that cannot be read may have moved, or lie on a disk that is not plugged in. */
const UNREACHABLE_MS = 365 * DAY_MS;
const USERS = '.projects.json';

/**
 * Copies of pasted text and of files dropped on a browser, in a folder for each drop. A copy may
 * be the only one there is, so a list beside it says which projects use it.
 */
export class DroppedCopies {
  #mutex = new Mutex();

  constructor(
    readonly folder: string,
    private readonly draftsFolder: string,
  ) {}

  /** Call for each project that is read or saved. Never fails. */
  noteProject(path: string, text: string): Promise<void> {
    return this.#eachDrop(async (id, drop) => {
      if (!text.includes(id)) return;
      await writeUserData(drop + USERS, [...new Set([...(await usersOf(drop)), path])]);
    });
  }

  /** Removes the copies that no project or draft has use for. Never fails. */
  prune(): Promise<void> {
    return this.#eachDrop(async (id, drop) => {
      const { mtimeMs } = (await unlessMissing(stat(drop + USERS))) ?? (await stat(drop));
      const age = Date.now() - mtimeMs;
      if (age < UNUSED_MS || (await this.#isInDraft(id))) return;
      for (const project of await usersOf(drop)) {
        const text = await readTextFile(project).catch(() => undefined);
        if (text?.includes(id) ?? age < UNREACHABLE_MS) return;
      }
      await rm(drop, { recursive: true });
      await rm(drop + USERS, { force: true });
    });
  }

  #eachDrop(work: (id: string, drop: string) => Promise<void>): Promise<void> {
    return this.#mutex.runExclusive(async () => {
      for (const entry of await readdir(this.folder, { withFileTypes: true }).catch(() => [])) {
        if (!entry.isDirectory()) continue;
        await work(entry.name, join(this.folder, entry.name)).catch(() => undefined);
      }
    });
  }

  async #isInDraft(id: string): Promise<boolean> {
    for (const name of (await unlessMissing(readdir(this.draftsFolder))) ?? []) {
      if ((await readFile(join(this.draftsFolder, name), 'utf8')).includes(id)) return true;
    }
    return false;
  }
}

async function usersOf(drop: string): Promise<string[]> {
  const stored = await readUserData(drop + USERS);
  return Array.isArray(stored) ? stored.map(String) : [];
}
