import { basename } from 'node:path';
import { parse } from 'jsonc-parser';
import type { RecentProject } from '../../src-core/api/api';
import { Mutex } from '../system/mutex';
import { hasTexts, readUserData, writeUserData } from '../system/user-data';

const MOST_RECENT = 12;

export class RecentProjects {
  #mutex = new Mutex();

  constructor(private readonly file: string) {}

  list(): Promise<RecentProject[]> {
    return this.#mutex.runExclusive(() => this.#read());
  }

  /** Never fails: the project itself was read or saved, and that is what counts. */
  async remember(path: string, text: string): Promise<void> {
    await this.#change(path, (others) => [{ path, name: nameOf(path, text) }, ...others]).catch(
      () => undefined,
    );
  }

  forget(path: string): Promise<void> {
    return this.#change(path, (others) => others);
  }

  #change(path: string, update: (others: RecentProject[]) => RecentProject[]): Promise<void> {
    return this.#mutex.runExclusive(async () => {
      const others = (await this.#read()).filter((recent) => recent.path !== path);
      await writeUserData(this.file, update(others).slice(0, MOST_RECENT));
    });
  }

  async #read(): Promise<RecentProject[]> {
    const stored = await readUserData(this.file);
    return Array.isArray(stored) ? stored.filter((each) => hasTexts(each, 'path', 'name')) : [];
  }
}

function nameOf(path: string, text: string): string {
  const name: unknown = parse(text)?.name;
  return typeof name === 'string' && name ? name : basename(path).replace(/(\.ftype)?\.json$/i, '');
}
