import { messageOf } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { Mutex } from '../../system/mutex';
import { readUserData, writeUserData } from '../../system/user-data';
import {
  accountOf,
  adoptPasswords,
  forgetPassword,
  knownPasswords,
  setPassword,
} from './passwords';

/** Encryption by a key that the system keeps for the user. */
export interface Cipher {
  isAvailable(): boolean;
  encrypt(text: string): Buffer | Promise<Buffer>;
  decrypt(bytes: Buffer): string | Promise<string>;
}

/** The passwords that the user asked to have remembered, encrypted in one file. */
export class Keychain {
  #mutex = new Mutex();
  #restored?: Promise<void>;

  constructor(
    private readonly path: string,
    private readonly cipher?: Cipher,
  ) {}

  get isAvailable(): boolean {
    return this.cipher?.isAvailable() ?? false;
  }

  /** Makes the remembered passwords known to this thread, once. */
  restore(): Promise<void> {
    return (this.#restored ??= this.#mutex.runExclusive(async () => {
      const kept: [string, string][] = [];
      for (const [account, secret] of await this.#read()) {
        try {
          kept.push([account, await this.cipher!.decrypt(Buffer.from(secret, 'base64'))]);
        } catch {
          // Without the key that it was kept under, the user is asked again.
        }
      }
      adoptPasswords([...kept, ...knownPasswords()]);
    }));
  }

  async set(address: string, password: string, remember: boolean): Promise<void> {
    setPassword(address, password);
    await this.#keep(address, remember ? await this.#encrypt(password) : undefined);
  }

  async forget(address: string): Promise<void> {
    await this.restore();
    forgetPassword(address);
    await this.#keep(address, undefined);
  }

  async #encrypt(password: string): Promise<string> {
    try {
      if (this.isAvailable) return (await this.cipher!.encrypt(password)).toString('base64');
    } catch (error) {
      throw new InputError(`The password could not be remembered: ${messageOf(error)}`);
    }
    throw new InputError('There is no keychain here, so the password lasts until the app closes.');
  }

  #keep(address: string, secret: string | undefined): Promise<void> {
    return this.#mutex.runExclusive(async () => {
      const kept = await this.#read();
      if (secret !== undefined) kept.set(accountOf(address), secret);
      else if (!kept.delete(accountOf(address))) return;
      await writeUserData(this.path, Object.fromEntries(kept));
    });
  }

  async #read(): Promise<Map<string, string>> {
    return new Map(Object.entries((await readUserData(this.path)) ?? {}));
  }
}
