import { createHash } from 'node:crypto';
import { readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Draft } from '../../src-core/api/api';
import { messageOf } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import { plainFileError } from '../system/file-errors';
import { Mutex } from '../system/mutex';
import { hasTexts, makePrivateFolder, readUserData, writeUserData } from '../system/user-data';

const HEARTBEAT_MS = 10_000;

/**
 * Unsaved edits. Beside the draft of a living window lies a claim with its process id. The claim
 * is touched regularly, because after a restart that id may belong to any other program.
 */
export class Drafts {
  #mutex = new Mutex();
  #windowOf = new Map<string, symbol>();
  #heartbeat = setInterval(() => this.#renewClaims(), HEARTBEAT_MS).unref();

  constructor(private readonly folder: string) {}

  keep(draft: Draft, window: symbol): Promise<void> {
    return this.#mutex.runExclusive(async () => {
      const path = this.#pathOf(draft.id);
      try {
        if (!this.#windowOf.has(path)) {
          await makePrivateFolder(this.folder);
          await writeFile(claimOf(path), String(process.pid));
        }
        this.#windowOf.set(path, window);
        await writeUserData(path, draft);
      } catch (error) {
        const cause = plainFileError((error as Error).cause ?? error, 'write', this.folder);
        throw new InputError(`Your unsaved edits are not backed up. ${messageOf(cause)}`);
      }
    });
  }

  discard(id: string): Promise<void> {
    return this.#mutex.runExclusive(async () => {
      const path = this.#pathOf(id);
      await rm(path, { force: true });
      await this.#dropClaim(path);
    });
  }

  /** From now on, the drafts of this window are offered for recovery. */
  release(window: symbol): Promise<void> {
    return this.#mutex.runExclusive(async () => {
      for (const [path, owner] of this.#windowOf) if (owner === window) await this.#dropClaim(path);
    });
  }

  /** The newest first. */
  abandoned(): Promise<Draft[]> {
    return this.#mutex.runExclusive(async () => {
      const drafts: Draft[] = [];
      for (const name of await readdir(this.folder).catch(() => [])) {
        const path = join(this.folder, name);
        if (!name.endsWith('.json') || (await this.#isClaimed(path))) continue;
        const draft = await readUserData(path);
        if (hasTexts(draft, 'id', 'name', 'text', 'baseDir', 'editedAt'))
          drafts.push(draft as Draft);
      }
      return drafts.sort((a, b) => b.editedAt.localeCompare(a.editedAt));
    });
  }

  /** Resolves once all that was asked is on disk. */
  close(): Promise<void> {
    return this.#mutex.runExclusive(async () => clearInterval(this.#heartbeat));
  }

  #pathOf(id: string): string {
    return join(this.folder, `${createHash('sha256').update(id).digest('hex').slice(0, 32)}.json`);
  }

  async #dropClaim(path: string): Promise<void> {
    this.#windowOf.delete(path);
    await rm(claimOf(path), { force: true }).catch(() => undefined);
  }

  async #isClaimed(path: string): Promise<boolean> {
    if (this.#windowOf.has(path)) return true;
    try {
      const pid = Number(await readFile(claimOf(path), 'utf8'));
      const age = Date.now() - (await stat(claimOf(path))).mtimeMs;
      return pid > 0 && pid !== process.pid && age < 3 * HEARTBEAT_MS && process.kill(pid, 0);
    } catch {
      return false;
    }
  }

  #renewClaims(): void {
    const now = new Date();
    for (const path of this.#windowOf.keys())
      utimes(claimOf(path), now, now).catch(() => undefined);
  }
}

function claimOf(draftPath: string): string {
  return `${draftPath}.claim`;
}
